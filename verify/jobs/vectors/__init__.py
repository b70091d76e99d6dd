"""`smoothpaste vectors`."""
