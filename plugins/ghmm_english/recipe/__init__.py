"""Builds the bundled models. Run `python -m ghmm_english.recipe --help`; docs/bundled-models.md explains it."""
