"""What `with_catalogue` adds to a model: counts of a catalogue's words and word pairs, as a feature and a generator."""

from collections.abc import Callable

import ghmm
from ghmm.toolkit import LateFactory
from ghmm_catalogue.feature import CatalogueFeature
from ghmm_catalogue.generator import CatalogueWords
from ghmm_catalogue.remembered import Remembered


@ghmm.hookimpl
def ghmm_features() -> dict[str, Callable[..., object]]:
    return {"catalogue": CatalogueFeature}


@ghmm.hookimpl
def ghmm_candidate_generators() -> dict[str, Callable[..., object]]:
    return {"catalogue": CatalogueWords, "remembered": Remembered}


@ghmm.hookimpl
def ghmm_catalogue_builders() -> dict[str, LateFactory]:
    return {"catalogue": LateFactory("ghmm_catalogue.builder:CatalogueBuilder")}
