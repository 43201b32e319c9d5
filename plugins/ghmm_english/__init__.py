"""The bundled English models: "en" for prose and "en-query" for search queries."""

from collections.abc import Callable
from functools import partial

import ghmm
from ghmm.toolkit import Model
from ghmm_english.informal import Informal
from ghmm_english.interactions import Interactions
from ghmm_english.loading import DATA, bundled_model
from ghmm_english.set_phrases import SetPhrases

__all__ = ["DATA"]


@ghmm.hookimpl
def ghmm_models() -> dict[str, Callable[[], Model]]:
    return {name: partial(bundled_model, name) for name in ("en", "en-query")}


@ghmm.hookimpl
def ghmm_candidate_generators() -> dict[str, Callable[..., object]]:
    return {"set-phrases": SetPhrases}


@ghmm.hookimpl
def ghmm_features() -> dict[str, Callable[..., object]]:
    return {"informal": Informal, "interactions": Interactions}
