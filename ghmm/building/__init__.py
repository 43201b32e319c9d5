"""Builds a model's tables from the user's words, corpus, catalogue or labelled pairs."""
