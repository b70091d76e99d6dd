"""What must be right for a run or a bound to be right."""
