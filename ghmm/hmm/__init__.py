"""Discrete hidden Markov models of order 1 and 2, and a model of mistyped letters built on them."""

from ghmm.hmm.letters import LetterModel
from ghmm.hmm.model import HMM

__all__ = ["HMM", "LetterModel"]
