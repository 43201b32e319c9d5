"""The features of a change.

The first pass has counted how common each word is. What the model adds is the pointwise mutual information

    fit(variant) = log P(variant | the words around) - log P(variant)

with the second term from the lexicon, so that a word gains nothing by being common. Each measure is clipped: the model
is far too sure against any name or word that it has not seen.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Change, Draft, Lexicon, Mark, Token
from ghmm_masked_lm.places import Place, Variant
from ghmm_masked_lm.screening import Hints

DESCRIPTIONS = {
    "proposed": "only the masked language model proposed the change",
    "hint": "how near the new word comes to the typed one when the model reads the text unmasked",
    "real_word": "the model was asked about a change of known words",
    "non_word": "the model was asked about a change of an unknown word",
    "name": "the model was asked about a known word with a capital inside its sentence",
    "first_pass": "the first pass's log odds of the change, which count for less once the model is asked",
    "fit": "how much likelier the new words are here than anywhere",
    "typed_fit": "how much likelier the typed words are here than anywhere",
    "typed_expected": "how surely the model expects the typed words here",
    "gain": "how much likelier the model finds the new words than the typed ones",
    "gain_in_frequency": "how much commoner the new words are than the typed ones",
    "extra_pieces": "how many more pieces the new words have",
    "behind": "how far the new words trail the model's favourite here",
    "unscored": "the new words were not worth scoring",
    "typed_unscored": "the typed words were not worth scoring",
}
# The lowest and highest value of each feature that is more than a flag.
_RANGES = {
    "hint": (-11, 14),
    "first_pass": (-15, 15),
    "fit": (-5, 10),
    "typed_fit": (-5, 10),
    "typed_expected": (0, 6),
    "gain": (-12, 12),
    "gain_in_frequency": (-10, 10),
    "extra_pieces": (-2, 2),
    "behind": (0, 12),
}
_LOWEST, _HIGHEST = np.array([_RANGES.get(name, (0, 1)) for name in DESCRIPTIONS]).T

# The estimate that decides what to mask: a logistic regression on the first pass's log odds and the hint.
_ODDS_WEIGHT, _HINT_WEIGHT, _EVEN_HINT = 0.65, 0.45, -5.0
_USUAL_HINT, _LOWEST_HINT = -9.0, -20.0
_UNLISTED_LOG_PROB = -22.0
_EXPECTED_LOG_PROB = -6.0
_CAPITALS = Mark.CAPITAL | Mark.UPPER | Mark.INNER_CAPITAL


def estimates(draft: Draft, hints: Hints) -> list[float]:
    """The log odds of each change, before any masking."""
    found = []
    for change, hint in zip(draft.changes, _hints_against_typed(draft, hints), strict=True):
        evidence = 0.0 if hint is None else _HINT_WEIGHT * (min(max(hint, _LOWEST_HINT), 0) - _EVEN_HINT)
        found.append(_ODDS_WEIGHT * change.log_odds + evidence)
    return found


def columns(draft: Draft, places: Sequence[Place], hints: Hints, lexicon: Lexicon) -> NDArray[np.float64]:
    """A row for each change of the draft, and a column for each of `DESCRIPTIONS`."""
    rows = [
        {"proposed": change.is_proposed, "hint": 0.0 if hint is None else hint - _USUAL_HINT}
        for change, hint in zip(draft.changes, _hints_against_typed(draft, hints), strict=True)
    ]
    for place in places:
        if log_probs := [variant.log_prob for variant in place.variants if variant.log_prob is not None]:
            of_place = _of_place(place, lexicon)
            for index, variant in place.changes.items():
                rows[index] |= of_place | _of_variant(variant, place.typed, max(log_probs), lexicon)
                rows[index]["first_pass"] = draft.changes[index].log_odds
    values = np.array([[row.get(name, 0.0) for name in DESCRIPTIONS] for row in rows], float)
    return values.reshape(len(rows), len(DESCRIPTIONS)).clip(_LOWEST, _HIGHEST)


def _hints_against_typed(draft: Draft, hints: Hints) -> list[float | None]:
    """A hint compares a change with the best reading, so there is none where that replaces what was typed."""
    replaced = {token for change in draft.changes if change.is_best for token in change.tokens}
    return [_hint(change, hints) if replaced.isdisjoint(change.tokens) else None for change in draft.changes]


def _hint(change: Change, hints: Hints) -> float:
    if len(change.tokens) > 1:
        return _USUAL_HINT
    return hints.get((change.tokens[0].start, " ".join(change.words)), _USUAL_HINT)


def _of_place(place: Place, lexicon: Lexicon) -> dict[str, float]:
    typed = place.typed
    is_known = all(word in lexicon for word in typed.words)
    is_name = is_known and _is_capitalised_mid_sentence(place.tokens[0])
    features: dict[str, float] = {"real_word": is_known, "non_word": not is_known, "name": is_name}
    if typed.log_prob is None:
        return features | {"typed_unscored": 1.0}
    return features | {
        "typed_fit": typed.log_prob - _unigram_log_prob(typed, lexicon),
        "typed_expected": typed.log_prob - _EXPECTED_LOG_PROB,
    }


def _of_variant(variant: Variant, typed: Variant, highest_log_prob: float, lexicon: Lexicon) -> dict[str, float]:
    if variant.log_prob is None:
        return {"unscored": 1.0}
    unigram_log_prob = _unigram_log_prob(variant, lexicon)
    features = {"fit": variant.log_prob - unigram_log_prob, "behind": highest_log_prob - variant.log_prob}
    if typed.log_prob is None:
        return features
    return features | {
        "gain": variant.log_prob - typed.log_prob,
        "gain_in_frequency": unigram_log_prob - _unigram_log_prob(typed, lexicon),
        "extra_pieces": len(variant.pieces) - len(typed.pieces),
    }


def _is_capitalised_mid_sentence(token: Token) -> bool:
    return bool(token.marks & _CAPITALS and token.marks & Mark.CASED_LINE and not token.marks & Mark.OPENS)


def _unigram_log_prob(variant: Variant, lexicon: Lexicon) -> float:
    ids = lexicon.ids(variant.words).tolist()
    return sum(lexicon.log_probs.item(word) if word >= 0 else _UNLISTED_LOG_PROB for word in ids)
