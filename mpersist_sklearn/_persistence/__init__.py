"""Layer 3: presentations of homology, and the barcodes, ranks and rows made from them."""
