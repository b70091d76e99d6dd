"""`smoothpaste verify`."""
