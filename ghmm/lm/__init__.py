"""Lexicon and n-gram tables, their estimation, and ARPA files."""
