"""Spelling correction for search queries and sentences."""

from importlib import import_module
from typing import TYPE_CHECKING

from ghmm.corrector import Corrector, load
from ghmm.errors import GhmmError
from ghmm.evaluation import evaluate
from ghmm.hookspecs import hookimpl
from ghmm.results import Edit, StateType, Suggestion

if TYPE_CHECKING:
    from ghmm.training import train

__all__ = ["Corrector", "Edit", "GhmmError", "StateType", "Suggestion", "evaluate", "hookimpl", "load", "train"]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Imports the heavier parts on first use, to keep start-up short."""
        if name == "train":
            return import_module("ghmm.training").train
        if name in ("hmm", "sklearn", "testing", "toolkit", "cluster", "io", "limits", "plot", "serve", "training"):
            return import_module(f"ghmm.{name}")
        raise AttributeError(f"module 'ghmm' has no attribute {name!r}")
