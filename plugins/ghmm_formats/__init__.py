"""Document formats. Each says which spans of a document are prose."""

from collections.abc import Callable
from importlib import import_module

import ghmm

_CLASSES = {"html": "Html", "latex": "Latex", "markdown": "Markdown", "rst": "Rst", "text": "Text"}


def _factory(name: str) -> Callable[[], object]:
    """Plugins are imported at every start, so a format's module waits for its first use."""
    return lambda: getattr(import_module(f"ghmm_formats.{name}"), _CLASSES[name])()


@ghmm.hookimpl
def ghmm_formats() -> dict[str, Callable[[], object]]:
    return {name: _factory(name) for name in _CLASSES}
