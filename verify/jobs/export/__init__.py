"""`smoothpaste export`."""
