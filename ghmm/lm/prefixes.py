"""Asks a lexicon's tries which strings its words begin and end with."""

from collections.abc import Iterable

from ghmm.lm.lexicon import Lexicon
from ghmm.support.arrays import Uints

_LETTER = 0x1FFFFF  # of a node's label; see kernels/trie_nodes.pxd


def is_prefix(lexicon: Lexicon, letters: str) -> bool:
    """Whether a longer known word begins with `letters`."""
    return any(_goes_on(trie, letters) for trie in lexicon.tries[::2])


def is_suffix(lexicon: Lexicon, letters: str) -> bool:
    """Whether a longer known word ends with `letters`."""
    return any(_goes_on(trie, reversed(letters)) for trie in lexicon.tries[1::2])


def _goes_on(nodes: Uints, letters: Iterable[str]) -> bool:
    """A node is (label, first child); its children end where those of the next node begin."""
    node = 0
    for letter in letters:
        first, end = nodes[node : node + 2, 1].tolist()
        children = (nodes[first:end, 0] & _LETTER).tolist()
        if ord(letter) not in children:
            return False
        node = first + children.index(ord(letter))
    return bool(nodes[node + 1, 1] > nodes[node, 1])
