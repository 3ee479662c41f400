"""Betti numbers and ranks as sums with signs: of points, and of rectangles."""
