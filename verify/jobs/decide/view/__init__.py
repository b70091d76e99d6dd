"""The result as JSON and as a document."""
