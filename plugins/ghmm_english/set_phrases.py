"""Real-word errors that a set phrase gives away."""

from numpy.typing import ArrayLike

from ghmm.toolkit import WordsByKey, searches


class SetPhrases(WordsByKey):
    """Proposes, for a word, rarer look-alikes that some neighbour calls for: "bona" for the "bone" of "bone fide".

    The search for near words cannot afford to look for rivals so much rarer than the word typed.

    Args:
        keys, words: The ids of typed words and of their rivals, as `pack` gives them.
        least_gain: What a rival must add to the text's log probability.
    """

    def __init__(self, keys: ArrayLike = (), words: ArrayLike = (), least_gain: float = 2.0) -> None:
        super().__init__(keys, words)
        proposal = searches.Proposal(self.related_words(), searches.Selection(), least_gain=float(least_gain))
        self.propose = searches.Proposals(proposal)
