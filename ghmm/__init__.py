"""Spelling correction for search queries and sentences."""

from ghmm.errors import GhmmError
from ghmm.hookspecs import hookimpl

__all__ = ["GhmmError", "hookimpl"]
