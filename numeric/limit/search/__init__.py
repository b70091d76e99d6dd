"""What only finds candidates. A fault here makes the bounds wider, and never wrong."""
