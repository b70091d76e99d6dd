"""smoothpaste assess: the true error rates and length of a given test."""
