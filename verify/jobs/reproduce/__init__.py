"""`smoothpaste reproduce`."""
