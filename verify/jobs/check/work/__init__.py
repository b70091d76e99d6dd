"""Judging other people's results and programs, and naming their mistakes."""
