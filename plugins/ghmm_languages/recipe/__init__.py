"""Fits what the plugin ships: the misspelling network and the weights. See docs/languages.md."""
