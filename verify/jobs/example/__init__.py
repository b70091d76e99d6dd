"""`smoothpaste example`."""
