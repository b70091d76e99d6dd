"""`smoothpaste solve`."""
