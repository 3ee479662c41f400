"""Objects that keep their form: their surfaces, posed and resampled, and features of those."""
