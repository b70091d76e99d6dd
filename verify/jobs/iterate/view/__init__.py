"""The result as JSON and as blocks."""
