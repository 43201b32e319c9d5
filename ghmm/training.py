"""Builds a corrector from the user's corpus, word counts or ARPA file. See docs/training.md."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from ghmm.building.corpus_counts import count_corpus
from ghmm.building.language_tables import (
    always_capitalised,
    folded,
    tables_from_counts,
    tables_from_model,
    unigrams_and_bigrams,
)
from ghmm.building.named_language import extend_language, unless_empty
from ghmm.building.samples import HeldOut, commonest_words, first_words, generated_texts
from ghmm.components.registry import Registry
from ghmm.corrector import Corrector
from ghmm.errors import unknown_name
from ghmm.fitting.new_language import Fitter, is_enough_to_tune_on
from ghmm.lm import arpa
from ghmm.lm.backoff import BackoffModel
from ghmm.lm.estimation.count_lists import from_count_lists
from ghmm.lm.estimation.counting import MAX_NGRAMS, MAX_WORDS, count_chunk, merge_counts
from ghmm.lm.lexicon import Status
from ghmm.support.checks import CountedText, checked_iterable, counted_texts, require
from ghmm.support.pairs import Pairs, as_pairs
from ghmm.support.progress import Progress, quiet

__all__ = ["from_arpa", "from_counts", "train", "write_arpa"]


def train(
    texts: Iterable[str | CountedText] | Mapping[str, float] = (),
    pairs: Pairs | None = None,
    *,
    language: str | None = None,
    dictionary: str | os.PathLike[str] | None = None,
    layout: str | Sequence[str] | None = None,
    seed: int = 0,
    max_words: int = MAX_WORDS,
    max_ngrams: int = MAX_NGRAMS,
    scheduler: str | None = None,
    plugins: Iterable[object] = (),
    progress: Progress = quiet,
    template: str = "blank",
) -> Corrector:
    """A corrector from `texts`, in any language that puts spaces between words.

    Args:
        texts: Mostly right texts, or a mapping from them to counts. They are read once. The weights are tuned on
            synthetic typos in a sample of them.
        pairs: (typed, intended) texts to tune on as well.
        language: A code such as "de". Training then starts from the words and weights of `ghmm.load(language)`, and
            `texts`, which may be left out, add their words and context.
        dictionary: With `language`, the path of a Hunspell .dic file, with its .aff file beside it.
        layout: The keyboard's name or its rows. By default it follows the language, or is guessed from the letters.
        seed: Picks the sample and its typos.
        max_words, max_ngrams: Past these, the rarest are dropped, which bounds the memory.
        scheduler: The address of a Dask cluster to count on.
        plugins: Objects or modules with hooks, used beside the installed ones.
        progress: Is called with a stage's name, the steps done, and the steps in all or None.
        template: The registered model that gives a new language its components and starting weights.
    """
    fitter = _fitter(pairs, language, layout, seed, plugins, progress, template)
    corpus = counted_texts(texts, "texts")
    budgets = {"max_words": max_words, "max_ngrams": max_ngrams}
    require(dictionary is None or language is not None, "a dictionary needs a language")
    if language is not None:
        corpus_left = unless_empty(corpus)
        has_words = getattr(fitter.registry.find("model", language).factory, "has_words", True)
        if has_words or corpus_left is None:
            model = extend_language(language, corpus_left, dictionary, fitter, scheduler=scheduler, **budgets)
            return Corrector(model, fitter.registry.plugins)
        if dictionary is not None:
            warnings.warn(f"the model {language!r} has no word list to check, so {dictionary} is unused", stacklevel=2)
        corpus = corpus_left
    sample_words, corpus = first_words(corpus)
    fitter = _with_sample_words(sample_words, fitter)
    held_out, rules = HeldOut(seed), fitter.text_rules
    counts = count_corpus(corpus, scheduler, progress, choose=held_out.rest, rules=rules, **budgets)
    start = None
    if is_enough_to_tune_on(held_out.texts) and len(counts.words) > 1:
        keep = fitter.kept_by_dropout(counts.word_counts.astype(np.float64), always_capitalised(counts, min_count=1))
        dropped_share = counts.word_counts[~keep].sum() / counts.word_counts.sum()
        start = fitter.tune_on_synthetic_typos(tables_from_counts(counts.select(keep)), held_out.texts, dropped_share)
    progress("building tables", 0, None)
    counts = merge_counts([counts, count_chunk(held_out.texts, rules=rules)], **budgets)
    return Corrector(fitter.final_model(tables_from_counts(counts), start), fitter.registry.plugins)


def from_counts(
    counts: Mapping[str, float],
    pairs: Pairs | None = None,
    *,
    language: str | None = None,
    layout: str | Sequence[str] | None = None,
    seed: int = 0,
    plugins: Iterable[object] = (),
    progress: Progress = quiet,
    template: str = "blank",
) -> Corrector:
    """As `train`, from the counts of words and, if there are any, of bigrams: two words with a space between.

    Entries that are only other words typed without accents are left out. `language` names the conventions to follow,
    such as elision and compounds, which are otherwise guessed; it adds no words.
    """
    fitter = _fitter(pairs, language, layout, seed, plugins, progress, template)
    well_formed = isinstance(counts, Mapping) and all(
        isinstance(entry, str) and isinstance(count, int | float | np.number) for entry, count in counts.items()
    )
    require(well_formed, "counts must map words to numbers; ghmm.io.read_counts reads a file")
    fitter = _with_sample_words(commonest_words(counts.items()), fitter)
    rules = fitter.text_rules
    unigrams, bigrams = unigrams_and_bigrams(counts, rules)
    model, left_out = from_count_lists(unigrams, bigrams or None, rules=rules)
    if left_out:
        warnings.warn(f"left out {left_out:,} bigrams with a word that has no count of its own", stacklevel=2)
    return _from_ngram_model(model, fitter, is_word_list=True)


def from_arpa(
    path: str | os.PathLike[str],
    pairs: Pairs | None = None,
    *,
    encoding: str | None = None,
    language: str | None = None,
    layout: str | Sequence[str] | None = None,
    seed: int = 0,
    plugins: Iterable[object] = (),
    progress: Progress = quiet,
    template: str = "blank",
) -> Corrector:
    """As `from_counts`, from a model of order 1 to 3 in an ARPA file. Words that differ only in case become one."""
    fitter = _fitter(pairs, language, layout, seed, plugins, progress, template)
    model = arpa.read_arpa(path, encoding=encoding)
    unigrams = zip(model.words[1:], np.exp(model.orders[0].log_probs[1:]).tolist(), strict=True)
    return _from_ngram_model(model, _with_sample_words(commonest_words(unigrams), fitter), is_word_list=False)


def write_arpa(corrector: Corrector, path: str | os.PathLike[str], name: str | None = None) -> None:
    """Writes the corrector's language model of this name, by default its first, as an ARPA file."""
    tables = corrector.model.tables
    require(tables.language_models, "this corrector has no language model")
    name = next(iter(tables.language_models)) if name is None else name
    if name not in tables.language_models:
        raise unknown_name("language model", name, tables.language_models)
    arpa.write_arpa(tables.language_models[name].unpack(tables.lexicon), path)


def _fitter(
    pairs: Pairs | None,
    language: str | None,
    layout: str | Sequence[str] | None,
    seed: int,
    plugins: Iterable[object],
    progress: Progress,
    template: str,
) -> Fitter:
    require(isinstance(seed, int) and seed >= 0, f"the seed must be a whole number, not {seed!r}")
    require(isinstance(language, str | None), f"the language must be a code such as 'de', not {language!r:.40}")
    return Fitter(
        pairs=[] if pairs is None else as_pairs(pairs),
        template=template,
        blank_settings={"layout": layout, "language": language},
        seed=seed,
        registry=Registry(checked_iterable(plugins, "plugins")),
        progress=progress,
    )


def _with_sample_words(word_counts: Mapping[str, float], fitter: Fitter) -> Fitter:
    """`fitter`, with the words from which the template guesses a language that was not named."""
    return replace(fitter, blank_settings={**fitter.blank_settings, "sample": word_counts})


def _from_ngram_model(model: BackoffModel, fitter: Fitter, *, is_word_list: bool) -> Corrector:
    """With no text to hold out, the typos are put into text drawn from the model itself."""
    model = folded(model, fitter.text_rules)
    fitter.progress("building tables", 0, None)
    tables = fitter.blank(tables=tables_from_model(model), is_word_list=is_word_list).tables
    is_word = tables.lexicon.status & Status.KNOWN > 0
    sample = generated_texts(model, fitter.seed, allowed=set(compress(model.words, is_word.tolist())))
    start = None
    if is_enough_to_tune_on(sample):
        keep = fitter.kept_by_dropout(np.exp(model.orders[0].log_probs, dtype=np.float64))
        start = fitter.tune_on_synthetic_typos(tables_from_model(model, keep & is_word), sample)
    if not is_word[1:].all():
        tables = tables_from_model(model, is_word)
    return Corrector(fitter.final_model(tables, start), fitter.registry.plugins)
