"""Word lists, word counts and Hunspell dictionaries."""
