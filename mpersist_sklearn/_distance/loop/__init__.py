"""The compiled search over cells of lines, and its memo."""
