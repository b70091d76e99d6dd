"""`smoothpaste iterate`."""
