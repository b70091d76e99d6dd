"""The test vectors: their cases, their reference answers and the shipped file."""
