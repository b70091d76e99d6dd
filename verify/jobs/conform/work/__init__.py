"""What `conform` computes. Nothing here prints or draws."""
