"""Spelling correction for search queries and sentences."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from ghmm.errors import GhmmError

if TYPE_CHECKING:
    from ghmm.corrector import Corrector, load
    from ghmm.evaluation import evaluate
    from ghmm.hookspecs import hookimpl
    from ghmm.results import Edit, StateType, Suggestion
    from ghmm.training import train

__all__ = ["Corrector", "Edit", "GhmmError", "StateType", "Suggestion", "evaluate", "hookimpl", "load", "train"]

_MODULE_OF = {
    "Corrector": "corrector",
    "Edit": "results",
    "StateType": "results",
    "Suggestion": "results",
    "evaluate": "evaluation",
    "hookimpl": "hookspecs",
    "load": "corrector",
    "train": "training",
}

if not TYPE_CHECKING:

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

    def __getattr__(name: str) -> object:
        """Imports each part on first use, so that a command can set up its signals before the slow imports."""
        if name in _MODULE_OF:
            return getattr(import_module(f"ghmm.{_MODULE_OF[name]}"), name)
        if name.isidentifier() and not name.startswith("_") and find_spec(f"ghmm.{name}"):
            return import_module(f"ghmm.{name}")
        raise AttributeError(f"module 'ghmm' has no attribute {name!r}")
