"""The ways to make a corrector for a new language."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ghmm.components.registry import Registry
from ghmm.corrector import Corrector
from ghmm.errors import unknown_name
from ghmm.extending.corpus_counts import count_corpus
from ghmm.lm import arpa
from ghmm.lm.backoff import BackoffModel
from ghmm.lm.estimation.count_lists import from_count_lists
from ghmm.lm.estimation.counting import MAX_NGRAMS, MAX_WORDS, count_chunk, merge_counts
from ghmm.support.checks import checked_iterable, require
from ghmm.support.pairs import Pairs, as_pairs
from ghmm.support.progress import Progress, quiet
from ghmm.training.fitting import Fitter, is_enough
from ghmm.training.language_tables import capitalised, folded, tables_from_counts, tables_from_model
from ghmm.training.samples import HeldOut, made_up_texts


def train(
    texts: Iterable[str],
    pairs: Pairs | None = None,
    *,
    layout: str | Sequence[str] | None = None,
    seed: int = 0,
    max_words: int = MAX_WORDS,
    max_ngrams: int = MAX_NGRAMS,
    scheduler: str | None = None,
    plugins: Iterable[object] = (),
    progress: Progress = quiet,
) -> Corrector:
    """A corrector from `texts` alone, in any language that puts spaces between words. They are read once.

    The weights are tuned on typos planted in a sample of the texts, and then on `pairs` of (typed, intended).
    `layout` is the keyboard's name or its rows; by default it is guessed from the letters. Past `max_words` or
    `max_ngrams` the rarest are dropped, which bounds the memory. `scheduler` is the address of a Dask cluster to
    count on. `progress` is called with a stage's name, the steps done, and the steps in all or None.
    """
    fitter = _fitter(pairs, layout, seed, plugins, progress)
    held_out, budgets = HeldOut(seed), {"max_words": max_words, "max_ngrams": max_ngrams}
    counts = count_corpus(checked_iterable(texts, "texts"), scheduler, progress, held_out.rest, **budgets)
    start = None
    if is_enough(held_out.texts) and len(counts.words) > 1:
        keep = fitter.remembered(counts.word_counts.astype(np.float64), capitalised(counts, 1))
        forgotten = counts.word_counts[~keep].sum() / counts.word_counts.sum()
        start = fitter.on_noise(tables_from_counts(counts.select(keep)), held_out.texts, forgotten)
    progress("building tables", 0, None)
    counts = merge_counts([counts, count_chunk(held_out.texts)], **budgets)
    return fitter.finish(tables_from_counts(counts), start)


def from_counts(
    counts: Mapping[str, float],
    pairs: Pairs | None = None,
    *,
    layout: str | Sequence[str] | None = None,
    seed: int = 0,
    plugins: Iterable[object] = (),
    progress: Progress = quiet,
) -> Corrector:
    """As `train`, from the counts of words and, if there are any, of bigrams: two words with a space between."""
    fitter = _fitter(pairs, layout, seed, plugins, progress)
    well_formed = isinstance(counts, Mapping) and all(
        isinstance(entry, str) and isinstance(count, int | float | np.number) for entry, count in counts.items()
    )
    require(well_formed, "counts must map words to numbers; ghmm.io.read_counts reads a file")
    bigrams = {entry: count for entry, count in counts.items() if len(entry.split()) > 1}
    model, left_out = from_count_lists({e: n for e, n in counts.items() if e not in bigrams}, bigrams or None)
    if left_out:
        warnings.warn(f"left out {left_out:,} bigrams with a word that has no count of its own", stacklevel=2)
    return _from_model(model, fitter)


def from_arpa(
    path: str | os.PathLike[str],
    pairs: Pairs | None = None,
    *,
    encoding: str | None = None,
    layout: str | Sequence[str] | None = None,
    seed: int = 0,
    plugins: Iterable[object] = (),
    progress: Progress = quiet,
) -> Corrector:
    """As `train`, from a language model of order 1 to 3 in an ARPA file. Words that differ only in case become one."""
    fitter = _fitter(pairs, layout, seed, plugins, progress)
    return _from_model(arpa.read_arpa(path, encoding=encoding), fitter)


def write_arpa(corrector: Corrector, path: str | os.PathLike[str], name: str | None = None) -> None:
    """Writes the corrector's language model of this name, by default its first, as an ARPA file."""
    tables = corrector.model.tables
    require(tables.language_models, "this corrector has no language model")
    name = next(iter(tables.language_models)) if name is None else name
    if name not in tables.language_models:
        raise unknown_name("language model", name, tables.language_models)
    arpa.write_arpa(tables.language_models[name].unpack(tables.lexicon), path)


def _fitter(
    pairs: Pairs | None, layout: str | Sequence[str] | None, seed: int, plugins: Iterable[object], progress: Progress
) -> Fitter:
    return Fitter(
        [] if pairs is None else as_pairs(pairs), layout, seed, Registry(checked_iterable(plugins, "plugins")), progress
    )


def _from_model(model: BackoffModel, fitter: Fitter) -> Corrector:
    model = folded(model)
    sample = made_up_texts(model, fitter.seed)
    uses = np.exp(model.orders[0].log_probs, dtype=np.float64)
    start = fitter.on_noise(tables_from_model(model, fitter.remembered(uses)), sample) if is_enough(sample) else None
    fitter.progress("building tables", 0, None)
    return fitter.finish(tables_from_model(model), start)
