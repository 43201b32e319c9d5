"""Checks and copies the settings that a factory is called with."""

import inspect
import io
import json
import os
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from ghmm.errors import GhmmError, unknown_name
from ghmm.model.container import write_tree
from ghmm.support.checks import require

_SCALARS: dict[str, tuple[type | tuple[type, ...], str]] = {
    "bool": ((bool, np.bool_), "true or false"),
    "float": (Real, "a number"),
    "int": (Integral, "a whole number"),
    "str": (str, "text"),
}


def savable(settings: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of `settings` as a model file would give them back, or a GhmmError if no file can hold them."""
    settings = {key: os.fspath(value) if isinstance(value, os.PathLike) else value for key, value in settings.items()}
    for key, value in settings.items():
        sample = np.empty(0, value.dtype) if isinstance(value, np.ndarray) else value
        try:
            write_tree({"components": [{"settings": {key: sample}}]}, io.BytesIO())  # as deep as in a model
        except (GhmmError, ValueError) as error:
            raise GhmmError(f"setting {key!r}: {error}; use JSON values or numpy arrays of numbers") from error
    return {key: copied(value) for key, value in settings.items()}


def copied(value: Any) -> Any:
    """A savable value that shares nothing mutable with `value`. Tuples become lists, and arrays read-only."""
    if isinstance(value, np.ndarray):
        if _is_writable(value):
            value = np.array(value, order="C")
            value.flags.writeable = False
        return value
    if isinstance(value, Mapping):
        return {key: copied(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [copied(item) for item in value]
    if value is None or type(value) in (str, int, float, bool):
        return value
    return value.item() if isinstance(value, np.generic) else json.loads(json.dumps(value))  # such as an enum


def _is_writable(memory: object) -> bool:
    """Whether anyone can write to an array, or to what it is a view of."""
    while isinstance(memory, np.ndarray):
        if memory.flags.writeable:
            return True
        memory = memory.base
    return not (memory is None or isinstance(memory, bytes) or (isinstance(memory, memoryview) and memory.readonly))


def parameters(factory: Callable[..., Any]) -> Mapping[str, inspect.Parameter] | None:
    """The settings that `factory` takes, or None if it takes any."""
    try:
        found = inspect.signature(factory).parameters
    except (TypeError, ValueError):
        return None
    return None if any(parameter.kind is parameter.VAR_KEYWORD for parameter in found.values()) else found


def check_settings(factory: Callable[..., Any], settings: Mapping[str, Any]) -> None:
    """Refuses a setting that `factory` lacks, or that is not the bool, int, float or str that it is annotated as."""
    known = parameters(factory) if settings else None
    if known is None:
        return
    for key, value in settings.items():
        if key not in known:
            raise unknown_name("setting", key, known)
        annotation = known[key].annotation
        name = annotation.__name__ if isinstance(annotation, type) else annotation
        if isinstance(name, str) and name in _SCALARS:
            kind, wanted = _SCALARS[name]
            is_nan = isinstance(value, float | np.floating) and np.isnan(value)
            require(isinstance(value, kind) and not is_nan, f"setting {key!r} must be {wanted}, not {value!r:.60}")
