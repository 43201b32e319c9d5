"""The abbreviations of chat, which are written on purpose although each is an edit or two from a common word."""

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import States

_LISTED = """
    abt afaik bby bc bday bf brb bruh btw cmon cos coz cud cuz cya dat defo dem dis dunno enuf fav fave fml fren fwiw gf
    gimme gonna gotta gtg gud hbu hw idc idk ikr ily im imho imma imo irl jk kewl kinda lemme lil lmao lmk lol luv mins
    msg ngl nite np nvm obv obvi obvs ofc omg omw outta pic pics pls plz ppl prob probs prolly r rly rn shud smh smth
    sorta srsly sry sth tbh thanx tho thnx thru thx til tmr tmrw tonite ttyl txt ty tysm u ur urs urself wanna wat wen
    whatcha wtf wud wut ya yall yea yep yr yrs yup
"""
_WORDS = frozenset(_LISTED.split())
_MOST_OTHERS = 3  # more say no more about the register


class Informal:
    """Such a word alone may be a typo ("tho" for "the"). Among others of its kind it is meant."""

    changes_only = True
    names = ("informal",)

    def __init__(self) -> None:
        self.weights = {"informal": -6.5}
        self.descriptions = {"informal": "for an abbreviation of chat, how many others the text has"}
        self.groups = {"informal": "the rest of the text"}

    def emissions(self, states: States) -> NDArray[np.float32]:
        others = np.zeros(len(states), np.float32)
        tokens = states.batch.tokens
        if len(_WORDS.intersection(tokens.keys)) < 2:
            return others
        is_informal = np.array([key in _WORDS for key in tokens.keys])
        rows = np.flatnonzero(is_informal[states.starts] & (states.spans == 1))
        texts = tokens.text_indices(states.starts[rows])
        for text in np.unique(texts).tolist():
            first, end = tokens.text_offsets[text : text + 2]
            others[rows[texts == text]] = min(len(_WORDS.intersection(tokens.keys[first:end])) - 1, _MOST_OTHERS)
        return others
