"""Asks a lexicon's tries which strings its words begin and end with."""

from collections.abc import Iterable

from ghmm.lm.lexicon import Lexicon
from ghmm.support.arrays import Uints

# The layout of a node's label; see kernels/trie_nodes.pxd.
_LETTER_MASK = 0x1FFFFF
_RARITY_SHIFT = 24
_STEPS_PER_NAT = 8  # a word's rarity is -log P(word) in these steps


def is_prefix(lexicon: Lexicon, letters: str, *, min_log_prob: float) -> bool:
    """Whether a longer known word that is so common begins with `letters`."""
    return any(_goes_on(trie, letters, min_log_prob) for trie in lexicon.tries[::2])


def is_suffix(lexicon: Lexicon, letters: str, *, min_log_prob: float) -> bool:
    """Whether a longer known word that is so common ends with `letters`."""
    return any(_goes_on(trie, reversed(letters), min_log_prob) for trie in lexicon.tries[1::2])


def _goes_on(nodes: Uints, letters: Iterable[str], min_log_prob: float) -> bool:
    """A node is (label, first child); its children end where those of the next node begin."""
    node = 0
    for letter in letters:
        first, end = nodes[node : node + 2, 1].tolist()
        children = (nodes[first:end, 0] & _LETTER_MASK).tolist()
        if ord(letter) not in children:
            return False
        node = first + children.index(ord(letter))
    rarities = nodes[nodes[node, 1] : nodes[node + 1, 1], 0] >> _RARITY_SHIFT  # of the commonest word below each child
    return bool((rarities <= -min_log_prob * _STEPS_PER_NAT).any())
