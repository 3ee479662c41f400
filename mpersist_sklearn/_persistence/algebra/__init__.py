"""Sparse matrices over a prime field, and the presentations that are made of them."""
