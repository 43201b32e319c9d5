"""Lets one plugin use another's components without importing it."""

from typing import Any

from ghmm.components.registry import Registry


def installed(kind: str, name: str, /, **settings: Any) -> Any:
    """A new instance of an installed "generator", "error model", "feature" or "learner". A missing one is named."""
    return Registry().create(kind, name, settings)
