"""What `derive` computes. Nothing here prints or draws."""
