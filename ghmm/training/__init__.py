"""Builds a corrector from the user's corpus, word counts or ARPA file. See docs/training.md."""

from ghmm.training.building import from_arpa, from_counts, train, write_arpa

__all__ = ["from_arpa", "from_counts", "train", "write_arpa"]
