"""Layer 5: thin scikit-learn classes over the layers below."""
