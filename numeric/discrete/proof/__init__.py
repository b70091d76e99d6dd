"""What must be right for a result to be right."""
