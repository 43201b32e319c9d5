"""Small helpers that know nothing of spelling: array types, argument checks, progress."""
