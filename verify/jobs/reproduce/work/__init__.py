"""What `reproduce` computes. Nothing here prints or draws."""
