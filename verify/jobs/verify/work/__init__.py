"""What `verify` computes. Nothing here prints or draws."""
