"""The matching distance, from one line to a whole collection."""
