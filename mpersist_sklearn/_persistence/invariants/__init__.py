"""The invariant that users hold: computing it, and its row and file."""
