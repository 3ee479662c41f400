"""Barcodes and distances, tied to the entries of the caller's arrays that they come from."""
