"""Builds a model from the user's corpus, or adds their words and corpus to an existing one."""
