"""`smoothpaste converge`."""
