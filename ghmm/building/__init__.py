"""Adds the user's words, corpus or catalogue to a model."""
