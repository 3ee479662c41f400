"""The Python that drives the search for one pair, and makes its interval true of the samples."""
