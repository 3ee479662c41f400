"""Presentations of homology, and the barcodes, ranks and rows made from them."""
