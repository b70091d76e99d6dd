"""`smoothpaste check`."""
