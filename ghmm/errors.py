"""The one exception that ghmm raises for a user's mistake."""

from collections.abc import Iterable


class GhmmError(Exception):
    """Bad input, a bad file or a faulty plugin. The message names the cause."""


def unknown_name(kind: str, name: object, known: Iterable[str]) -> GhmmError:
    """The error for a name that is not among `known`."""
    return GhmmError(f"unknown {kind} {name!r}; known: {', '.join(sorted(known)) or 'none'}")
