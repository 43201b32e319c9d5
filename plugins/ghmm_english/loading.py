"""Puts a bundled model together from the tables that both share and its own JSON file of settings and weights."""

import json
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from importlib.resources import as_file, files
from pathlib import Path
from typing import Any

from ghmm.toolkit import Component, Model, read_model

DATA = files("ghmm_english") / "data"


def bundled_model(name: str) -> Model:
    """The model "en" or "en-query"."""
    return with_settings(shared_model(), json.loads((DATA / f"{name}.json").read_text(encoding="utf-8")))


@cache
def shared_model() -> Model:
    """The tables, the generators' indexes and the error models."""
    tables = DATA / "tables.ghmm"
    # A member of a zip archive is unpacked for a moment only, so it is read into memory instead of being mapped.
    with as_file(tables) as path:
        return read_model(path, trusted=isinstance(tables, Path))


def with_settings(model: Model, settings: Mapping[str, Any]) -> Model:
    """`model` with the fields in `settings`, of which two map the names of components to their own settings.

    "generators" adds to the model's generators and to their settings; "features" replaces its features.
    """
    generators = {generator.name: generator for generator in model.generators}
    for name, own in settings.get("generators", {}).items():
        generator = generators.get(name, Component(name))
        generators[name] = replace(generator, settings={**generator.settings, **own})
    features = tuple(Component(name, own) for name, own in settings["features"].items())
    return replace(model, **{**settings, "generators": tuple(generators.values()), "features": features})
