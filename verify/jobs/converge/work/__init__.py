"""What `converge` computes. Nothing here prints or draws."""
