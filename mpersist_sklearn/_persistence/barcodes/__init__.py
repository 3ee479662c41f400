"""Barcodes of a presentation, and the ranks and other queries that are read off them."""
