"""Learns the error model "slips" from mistyped words, if it predicts held-out ones better than a model does already."""

import zlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ghmm.engine.pipeline import Engine
from ghmm.kernels.rows import Strings
from ghmm.learning.aligning import Pair, WordPair, is_slip, word_pairs
from ghmm.learning.slip_model import Slip, SlipCounts, Slips
from ghmm.model import Component, Model
from ghmm.text.tokens import Tokenizer

SLIPS = "slips"  # the name that the error model is registered under
FOLDS = 4

_PLUGIN = "ghmm_errors"  # the plugin that registers it
# The test of a new model, in nats of held-out log likelihood.
_MIN_TOTAL_GAIN = 10.0
_MIN_GAIN_PER_WORD = 0.1
_MAX_GAIN_OF_WORD = 5.0  # so that a few odd words cannot pass it
_MIXTURE_WEIGHTS = np.array([0.03, 0.1, 0.3, 0.6, 0.9])


@dataclass(frozen=True)
class CrossFitted:
    """Slips that were learned from labelled pairs.

    Attributes:
        settings: Those of the error model that has seen all the pairs.
        without_fold: For each fold, those of one that has not seen its pairs; see `fold_of`.
    """

    settings: dict[str, Any]
    without_fold: list[dict[str, Any]]


def fold_of(typed: str) -> int:
    """The fold that a typed text belongs to. Its repeats belong to the same one."""
    return _checksum(typed) % FOLDS


def slips_from_pairs(engine: Engine, pairs: Sequence[Pair]) -> CrossFitted | None:
    """The slips of `pairs`, added to those that the engine has. None if it has none, and the pairs teach none."""
    old = _present(engine.model)
    counted = set(old.learned_from.tolist()) if old else set()
    tokenizer = Tokenizer(rules=engine.tokenizer.rules)
    new_words: list[Counter[WordPair]] = [Counter() for _ in range(FOLDS)]
    counted_words: list[Counter[WordPair]] = [Counter() for _ in range(FOLDS)]
    checksums = set()
    for typed, answers in dict.fromkeys(pairs):
        if found := word_pairs(tokenizer, typed, answers):
            checksums.add(checksum := _checksum("\t".join((typed, *answers))))
            (counted_words if checksum in counted else new_words)[fold_of(typed)].update(found)
    new = [SlipCounts.of(words) for words in new_words]
    total = sum(new, old.counts() if old else SlipCounts())
    without_fold = [(total - new[fold] - SlipCounts.of(counted_words[fold])).settings() for fold in range(FOLDS)]
    if not old and not _predicts_better(engine, new_words, without_fold):
        return None
    learned_from = np.array(sorted(counted | checksums), np.uint32)
    return CrossFitted(total.settings() | {"learned_from": learned_from}, without_fold)


def with_slips_of_words(engine: Engine, words: Mapping[WordPair, float]) -> Model:
    """The engine's model with the slips of (typed, intended) `words` added, or as it is if they teach none."""
    if has_foreign_slips(engine.model):
        return engine.model
    old = _present(engine.model)
    by_fold: list[dict[WordPair, float]] = [{} for _ in range(FOLDS)]
    for (typed, intended), count in words.items():
        if is_slip(typed, intended):
            by_fold[fold_of(typed)][typed, intended] = count
    new = [SlipCounts.of(part) for part in by_fold]
    total = sum(new, old.counts() if old else SlipCounts())
    if not old and not _predicts_better(engine, by_fold, [(total - part).settings() for part in new]):
        return engine.model
    if old:
        return with_slips(engine.model, total.settings() | {"learned_from": old.learned_from})
    # A new error model gets extra weight for what it adds to `error`, but no labels vouch for this one.
    weights = {**engine.model.weights, f"error.lead:{SLIPS}": 0.0}
    return with_slips(replace(engine.model, weights=weights), total.settings())


def with_slips(model: Model, settings: Mapping[str, Any]) -> Model:
    """`model`, with the error model "slips" made from these settings."""
    return model.with_components(error_models=Component(SLIPS, settings, _PLUGIN))


def has_foreign_slips(model: Model) -> bool:
    """Whether the name "slips" is taken by another plugin's error model, which must not be overwritten."""
    return any(component.name == SLIPS and component.plugin != _PLUGIN for component in model.error_models)


def learned_slips(model: Model) -> list[Slip]:
    """The slips that `model` has learned, commonest first."""
    present = _present(model)
    return present.slips() if present else []


def _present(model: Model) -> Slips | None:
    return next((Slips(**c.settings) for c in model.error_models if (c.name, c.plugin) == (SLIPS, _PLUGIN)), None)


def _checksum(text: str) -> int:
    return zlib.crc32(text.encode(errors="surrogatepass"))


def _predicts_better(
    engine: Engine, by_fold: Sequence[Mapping[WordPair, float]], without_fold: Sequence[Mapping[str, Any]]
) -> bool:
    """A likelihood-ratio test on held-out words, of (1 - w) * old + w * slips against old, at the best w."""
    ratios, counts = [], []
    for words, settings in zip(by_fold, without_fold, strict=True):
        unspaced = [(typed.replace(" ", ""), meant.replace(" ", ""), n) for (typed, meant), n in words.items()]
        respelled = [row for row in unspaced if row[0] != row[1]]  # error models do not price spaces
        typed, intended = Strings.of(row[0] for row in respelled), Strings.of(row[1] for row in respelled)
        # A model with no rules is among the old ones, so that only what was learned counts as a gain.
        old = [*engine.parts.errors.log_probs(typed, intended), Slips().log_probs(typed, intended)]
        gains = Slips(**settings).log_probs(typed, intended) - np.logaddexp.reduce(old).clip(-100)
        ratios += np.exp(gains.clip(max=_MAX_GAIN_OF_WORD)).tolist()
        counts += [min(row[2], 1) for row in respelled]
    gain = (np.log1p(np.outer(_MIXTURE_WEIGHTS, np.array(ratios) - 1)) @ np.array(counts)).max()
    return bool(gain >= max(_MIN_TOTAL_GAIN, _MIN_GAIN_PER_WORD * sum(counts)))
