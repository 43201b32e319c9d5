"""Spelling correction for search queries and sentences."""

from ghmm.corrector import Corrector, load
from ghmm.errors import GhmmError
from ghmm.evaluation import evaluate
from ghmm.hookspecs import hookimpl
from ghmm.results import Edit, StateType, Suggestion

__all__ = ["Corrector", "Edit", "GhmmError", "StateType", "Suggestion", "evaluate", "hookimpl", "load"]
