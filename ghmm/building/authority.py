"""Derives a model's words and spellings from what its sources claim, in their order of authority:

    the user's lists and bars  >  labelled pairs  >  the log  >  the catalogue or corpus  >  the base model

A source's claims are its words, the words that it takes for typos, and its spellings. A call such as `with_words` only
adds to the claims in `Model.sources`; the lexicon is then built again from the base model and each source in turn. So a
lower source never undoes a higher one, whichever came first.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from ghmm.building.catalogue_builders import Builder
from ghmm.components.registry import Registry
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.lm.spellings import Spellings, bare_key, overlaid
from ghmm.model import Model
from ghmm.model.sources import SOURCES, Claims, Entries, Shift, Source, Sources

_BARS = Status.BARRED | Status.UNWANTED
_LISTED_BY_USER = Status.KNOWN | Status.PINNED | Status.ADDED


def sources_of(model: Model) -> Sources:
    """The model's record, or a new one."""
    return model.sources or _first_record(model)


def with_claims(before: Model, after: Model, source: Source, claims: Claims) -> Model:
    """`after`, derived anew with these further claims of a source. They outrank the source's earlier ones.

    Args:
        before: The model that the step of teaching began with.
        after: That model with the step's counts or n-grams, and with a lexicon that lists the claimed words.
    """
    sources = _with_base_entries(sources_of(before), before.tables.lexicon, claims.words)
    earlier = sources.claims[source]
    sources = sources.with_claims(
        source,
        words=_merged(earlier.words, claims.words),
        typos=(*earlier.typos, *claims.typos),
        spellings=Spellings.of(overlaid(earlier.spellings.forms, claims.spellings.forms)),
    )
    return with_derived_tables(after, sources)


def with_derived_tables(model: Model, sources: Sources) -> Model:
    """`model` with this record, and with the tables that follow from it."""
    lexicon = _lexicon(model.tables.lexicon, sources)
    forms = _forms(sources, lexicon)
    return replace(
        model,
        tables=replace(model.tables, lexicon=lexicon),
        spellings=Spellings.of(forms) if forms else None,
        sources=sources,
    )


def base_lexicon(lexicon: Lexicon, sources: Sources) -> Lexicon:
    """`lexicon` as it was in the base model, for look-ups. Words that were added have a probability of 0."""
    base = sources.base.words
    log_probs, status, attributes = lexicon.log_probs.copy(), lexicon.status.copy(), lexicon.attributes.copy()
    log_probs[base.ids] = base.log_probs
    status[base.ids] = base.status
    attributes[base.ids] = sources.base_attributes
    return replace(lexicon, log_probs=log_probs, status=status, attributes=attributes, alphabet=sources.base_alphabet)


def gained_entries(before: Lexicon, after: Lexicon) -> Entries:
    """The words that were made known or pinned in extending one lexicon to the other."""
    earlier_status = np.pad(before.status, (0, len(after) - len(before)))
    gained = after.status & ~earlier_status & (Status.KNOWN | Status.PINNED)
    ids = np.flatnonzero(gained)
    return Entries.of(ids, after.log_probs[ids], gained[ids])


def without_forms_of(words: set[str], forms: Mapping[str, str]) -> dict[str, str]:
    """`forms`, less those that would write one of `words`, alone or as a part."""
    return {key: form for key, form in forms.items() if form not in words and words.isdisjoint(_parts(form))}


def _parts(form: str) -> list[str]:
    return form.replace("'", "-").split("-")


def _lexicon(lexicon: Lexicon, sources: Sources) -> Lexicon:
    """The base's lexicon, extended by each source in turn. Every word keeps its id."""
    if not len(sources.base.words.ids):
        return lexicon
    lexicon = base_lexicon(lexicon, sources)
    is_known = lexicon.status & Status.KNOWN != 0
    for rank, source in enumerate(SOURCES):
        entries = sources.claims[source].words
        typos = lexicon.ids(typo for higher in SOURCES[rank + 1 :] for typo in sources.claims[higher].typos)
        is_kept = ~np.isin(entries.ids, typos) | is_known[entries.ids]
        if is_kept.any() or source == SOURCES[-1]:  # the tries of added words are built at least once
            words = lexicon.words(entries.ids[is_kept])
            lexicon = lexicon.extended(words, entries.log_probs[is_kept], entries.status[is_kept])

    # A new word that no source gives a frequency is one that was overruled. It stays as a listed misspelling.
    overruled = lexicon.words(np.flatnonzero(np.isneginf(lexicon.log_probs)))
    if not overruled:
        return lexicon
    return lexicon.extended(overruled, lexicon.unknown_log_prob + lexicon.spelling.log_probs(overruled), Status.BARRED)


def _forms(sources: Sources, lexicon: Lexicon) -> dict[str, str]:
    forms = sources.base.spellings.forms
    for source in SOURCES[:-1]:
        forms = overlaid(forms, sources.claims[source].spellings.forms)
    lists = sources.claims[Source.LISTS]
    barred = lexicon.words(lists.words.ids[lists.words.status & Status.UNWANTED != 0])
    forms = overlaid(without_forms_of(set(barred), forms), lists.spellings.forms)
    return {key: form for key, form in forms.items() if form}


def _merged(earlier: Entries, later: Entries) -> Entries:
    """One source's entries. A word keeps its greater probability and all its bits, but pinning it lifts a bar."""
    ids = np.union1d(earlier.ids, later.ids)
    merged = Entries.of(ids)
    for entries in (earlier, later):
        places = ids.searchsorted(entries.ids)
        merged.log_probs[places] = np.maximum(merged.log_probs[places], entries.log_probs)
        is_pinned = entries.status & Status.PINNED != 0
        merged.status[places[is_pinned]] &= ~np.uint8(_BARS)
        merged.status[places] |= entries.status
    return merged


def _with_base_entries(sources: Sources, lexicon: Lexicon, claimed: Entries) -> Sources:
    """`sources`, noting what `lexicon` holds for each word that is claimed for the first time."""
    noted = sources.base.words
    ids = np.setdiff1d(claimed.ids, noted.ids)
    is_listed = ids < len(lexicon)
    rows = np.where(is_listed, ids, -1)  # the last row of attributes is for unlisted words
    words = Entries.of(
        np.append(noted.ids, ids),
        np.append(noted.log_probs, np.where(is_listed, lexicon.log_probs[rows], -np.inf)),
        np.append(noted.status, np.where(is_listed, lexicon.status[rows], 0)),
    )
    attributes = np.concatenate([sources.base_attributes, lexicon.attributes[rows]])
    return replace(sources, base=replace(sources.base, words=words), base_attributes=attributes)


def _first_record(model: Model) -> Sources:
    """A model of an earlier release may have been taught without a record. Its status bits still show the lists."""
    lexicon = model.tables.lexicon
    listed = lexicon.words(np.flatnonzero(lexicon.status & _LISTED_BY_USER == _LISTED_BY_USER))
    bars = Entries.of(np.flatnonzero(lexicon.status & Status.UNWANTED), status=_BARS)
    forms = model.spellings.forms if model.spellings else {}
    has_catalogue = bool(Builder.of_model(model, Registry()))
    own_forms = _with_keys(listed, forms) if has_catalogue else forms
    base = Claims(spellings=Spellings.of({key: form for key, form in forms.items() if key not in own_forms}))
    shift = None if has_catalogue else Shift()
    sources = Sources(base, lexicon.attributes[:0], lexicon.alphabet, catalogue_shift=shift)
    spellings = Spellings.of(dict.fromkeys(listed, "") | own_forms)
    return _with_base_entries(sources, lexicon, bars).with_claims(Source.LISTS, words=bars, spellings=spellings)


def _with_keys(keys: Iterable[str], forms: Mapping[str, str]) -> dict[str, str]:
    wanted = set(keys)
    return {key: form for key, form in forms.items() if bare_key(key) in wanted}
