"""The bundled English models: "en" for prose and "en-query" for search queries."""

import json
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import ghmm
from ghmm.toolkit import Component, Model, read_model

DATA = Path(__file__).parent / "data"


@cache
def _shared() -> Model:
    return read_model(DATA / "tables.ghmm", trusted=True)


def _model(name: str) -> Model:
    fitted = json.loads((DATA / f"{name}.json").read_text(encoding="utf-8"))
    shared = _shared()
    generators = {part.name: part for part in shared.generators}
    for generator, budget in fitted.pop("generators").items():
        part = generators.get(generator, Component(generator))
        generators[generator] = replace(part, settings={**part.settings, **budget})
    features = tuple(Component(*feature) for feature in fitted.pop("features").items())
    return replace(shared, generators=tuple(generators.values()), features=features, **fitted)


@ghmm.hookimpl
def ghmm_models() -> dict[str, Callable[[], Model]]:
    return {name: partial(_model, name) for name in ("en", "en-query")}
