"""`smoothpaste derive`."""
