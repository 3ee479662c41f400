"""Scores for shape retrieval."""

from ._distance.retrieval import retrieval_scores

__all__ = ["retrieval_scores"]
