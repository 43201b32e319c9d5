"""The hooks that a plugin may implement. Each returns a mapping from a name to a factory.

Every installed plugin is imported at each start. A `ghmm.toolkit.LateFactory` is imported only when it is used.
"""

from collections.abc import Callable, Mapping
from typing import Any

import pluggy

hookspec = pluggy.HookspecMarker("ghmm")
hookimpl = pluggy.HookimplMarker("ghmm")

Factories = Mapping[str, Callable[..., Any]]


@hookspec
def ghmm_candidate_generators() -> Factories | None:
    """Generators, which propose what a token or a run of tokens may have meant."""


@hookspec
def ghmm_error_models() -> Factories | None:
    """Error models, which say how likely an intended word is to be typed in some way."""


@hookspec
def ghmm_features() -> Factories | None:
    """Features, which measure states (emission) or a state after two words (transition)."""


@hookspec
def ghmm_rescorers() -> Factories | None:
    """Second passes, which propose changes, give features to changes, or score whole readings."""


@hookspec
def ghmm_learners() -> Factories | None:
    """Learners, which fit a model to labelled pairs or to plain text."""


@hookspec
def ghmm_models() -> Factories | None:
    """Models that `ghmm.load` finds by name."""


@hookspec
def ghmm_formats() -> Factories | None:
    """Formats of documents, which say which spans are prose."""


@hookspec
def ghmm_catalogue_builders() -> Factories | None:
    """Catalogue builders, which `with_catalogue` runs."""


@hookspec
def ghmm_transcriptions() -> Factories | None:
    """Transcriptions, which give a word as it is typed on a keyboard that lacks some of its letters."""
