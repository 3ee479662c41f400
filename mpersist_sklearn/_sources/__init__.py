"""Where complexes and their values come from."""
