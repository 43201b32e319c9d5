"""What a model knows of its language."""

from collections.abc import Mapping
from dataclasses import dataclass

from ghmm.lm.lexicon import Lexicon
from ghmm.lm.ngrams import NgramModel

# The name of the language model that holds the user's phrases. Tokens that form one of its bigrams are left alone.
PHRASES = "phrases"


@dataclass(frozen=True, eq=False)
class Tables:
    """A lexicon, and n-gram models over its ids, by name."""

    lexicon: Lexicon
    language_models: Mapping[str, NgramModel]
