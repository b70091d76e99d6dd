"""`smoothpaste conform`."""
