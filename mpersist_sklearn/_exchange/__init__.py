"""The file formats of other multiparameter persistence programs."""
