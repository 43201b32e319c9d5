"""Takes back what a source taught."""

from dataclasses import replace

import numpy as np

from ghmm.building.authority import sources_of, with_derived_tables
from ghmm.building.catalogue_builders import Builder
from ghmm.building.weight_shifts import shifted
from ghmm.components.registry import Registry
from ghmm.errors import GhmmError
from ghmm.lm.ngrams import NgramModel
from ghmm.lm.tables import Tables
from ghmm.lm.word_tables import Layer
from ghmm.model import Model
from ghmm.model.sources import Claims, Entries, Shift, Source, Sources
from ghmm.support.arrays import Ints


def without_label_claims(model: Model, registry: Registry) -> Model:
    """`model` without the words, counts, spellings and fixes of its labelled pairs. Its weights stay."""
    sources = sources_of(model)
    for builder in Builder.of_model(model, registry):
        model = builder.call_optional("without_labels", model, default=model)
    return _without_claims(model, sources, Source.LABELS)


def without_catalogue(model: Model, registry: Registry) -> Model:
    """`model`, whose labels must be taken back already, without its catalogues, their logs and their fitted weights."""
    sources = sources_of(model)
    if sources.catalogue_shift is None:
        raise GhmmError(
            "this model does not record which words its catalogue gave, so it cannot forget them; "
            "train once more from the base model, with your word lists and pairs"
        )
    model = shifted(model, [sources.catalogue_shift], times=-1)
    for builder in Builder.of_model(model, registry):
        model = builder.call_optional("without_catalogue", model, default=model)
    return _without_claims(model, replace(sources, catalogue_shift=Shift()), Source.CATALOGUE, Source.LOG)


def _without_claims(model: Model, sources: Sources, *forgotten: Source) -> Model:
    """A word that only those sources gave leaves the lexicon: even one that is merely listed can be proposed."""
    sources = replace(sources, claims={**sources.claims, **dict.fromkeys(forgotten, Claims())})
    base = sources.base.words
    claimed = np.concatenate([claims.words.ids for claims in sources.claims.values()])
    added = base.ids[np.isneginf(base.log_probs)]  # the words that the base model did not list
    dropped = np.setdiff1d(added, claimed)
    if len(dropped):
        model = replace(model, tables=_without_ids(model.tables, dropped))
        sources = _renumbered(sources, dropped)
    return with_derived_tables(model, sources)


def _without_ids(tables: Tables, dropped: Ints) -> Tables:
    """`tables` without some added words, whose ids are sorted. Later words move up."""
    old = tables.lexicon
    kept_added = np.setdiff1d(np.arange(old.layers[0].size, len(old)), dropped)
    lexicon = replace(
        old,
        layers=(old.layers[0], Layer.of(old.words(kept_added))),
        log_probs=np.delete(old.log_probs, dropped),
        status=np.delete(old.status, dropped),
        attributes=np.delete(old.attributes, dropped, axis=0),
    )
    language_models = dict(tables.language_models)
    for name, ngrams in tables.language_models.items():
        if len(ngrams.log_probs) > dropped[0]:  # it holds ids that change
            language_models[name] = NgramModel.pack(ngrams.unpack(old), lexicon)
    lexicon = lexicon.extended(words=[], log_probs=[])  # rebuilds the tries of the added words
    return Tables(lexicon, language_models)


def _renumbered(sources: Sources, dropped: Ints) -> Sources:
    def renumbered(claims: Claims) -> Claims:
        words = claims.words
        stays = ~np.isin(words.ids, dropped)
        ids = words.ids[stays] - dropped.searchsorted(words.ids[stays])
        return replace(claims, words=Entries.of(ids, words.log_probs[stays], words.status[stays]))

    return replace(
        sources,
        base=renumbered(sources.base),
        base_attributes=sources.base_attributes[~np.isin(sources.base.words.ids, dropped)],
        claims={source: renumbered(claims) for source, claims in sources.claims.items()},
    )
