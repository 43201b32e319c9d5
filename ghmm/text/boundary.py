"""The pseudo-word that stands between sentences: `<s>` in an n-gram's history, `</s>` as the predicted word."""

BOUNDARY = 0  # its id in every lexicon
BOUNDARY_WORD = "</s>"
