"""From a graded complex to a small presentation of its homology."""
