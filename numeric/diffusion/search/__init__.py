"""What only finds candidates. Nothing here is trusted."""
