"""The file formats of other multiparameter persistence programs. Above layer 3."""
