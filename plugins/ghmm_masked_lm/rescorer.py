"""The rescorer: it screens a text, proposes changes, masks the places in doubt, and gives each change its features."""

import json
import math
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm import GhmmError
from ghmm.toolkit import Draft, Lexicon, Tables
from ghmm_masked_lm import evidence
from ghmm_masked_lm.masking import score_variants
from ghmm_masked_lm.model_files import model_folder, require_extra
from ghmm_masked_lm.pieces import Context
from ghmm_masked_lm.places import doubtful_places, find_places
from ghmm_masked_lm.screening import Screen

DEFAULT_MODELS = {"english": "FacebookAI/roberta-base", "multilingual": "FacebookAI/xlm-roberta-base"}

_SHORT_NAMES = {name.partition("/")[2]: name for name in DEFAULT_MODELS.values()}
_ENGLISH_WORDS = ("the", "and", "of", "that", "with")
_MIN_ENGLISH_SHARE = 0.03  # of running text, for those words; it is 0.1 in English and under 0.01 elsewhere
_DEFAULT_MARGINS = {"english": 6.0, "multilingual": 5.0}
_MAX_MARGIN = 20.0
_TOKENS_PER_PLACE = 3  # bounds the cost of a text that is doubtful throughout


class MaskedLm:
    """How well a masked language model finds each change to fit its sentence.

    Args:
        model: A Hugging Face name or a folder. The default is roberta-base for English, and else xlm-roberta-base.
        device: Where PyTorch runs it, such as "cpu", "cuda" or "mps".
        margin: A place is masked if its runner-up trails by no more than these log odds. Wider is slower. The default
            is 6 for English, and 5 elsewhere, where a word has more pieces and so costs more.
    """

    names = tuple(evidence.DESCRIPTIONS)
    descriptions = evidence.DESCRIPTIONS

    def __init__(self, model: str = "", device: str = "cpu", margin: float | None = None) -> None:
        if margin is not None and not (isinstance(margin, int | float) and 0 <= margin <= _MAX_MARGIN):
            raise GhmmError(f"margin must be from 0 to {_MAX_MARGIN:g}, not {margin!r:.60}")
        require_extra()
        self._model, self._device, self._given_margin = _SHORT_NAMES.get(model, model), device, margin

    @staticmethod
    def fetch(model: str = "", **_: Any) -> None:
        """Downloads a model that the user names. One that a saved corrector names must be on the machine already."""
        require_extra()
        if model:
            model_folder(_SHORT_NAMES.get(model, model), may_download=True)

    def bind(self, tables: Tables) -> None:
        """Loads the model, and picks the weights for the lexicon's language."""
        family = "english" if is_english(tables.lexicon) else "multilingual"
        model = self._model or DEFAULT_MODELS[family]
        folder = model_folder(model, may_download=model in DEFAULT_MODELS.values())

        from ghmm_masked_lm.network import load

        self.weights = shipped_weights()[family]
        self._margin = _DEFAULT_MARGINS[family] if self._given_margin is None else self._given_margin
        self._lexicon = tables.lexicon
        self._network = load(folder, self._device)
        self._screen = Screen(self._network, tables.lexicon)

    def propose(self, drafts: Sequence[Draft]) -> list[list[tuple[int, int, str]]]:
        """For each text, the near words that the model likes best in the place of its words."""
        contexts = [self._context(draft) for draft in drafts]
        for draft, hints in zip(drafts, self._screen.hints(drafts, contexts), strict=True):
            draft.notes["hints"] = hints
        return [self._screen.proposals(draft, draft.notes["hints"]) for draft in drafts]

    def features(self, drafts: Sequence[Draft]) -> list[NDArray[np.float64]]:
        """For each text, the features of its changes."""
        places_by_text, doubtful = [], []
        for draft in drafts:
            context = self._context(draft)
            places = find_places(draft, context, evidence.estimates(draft, draft.notes["hints"]))
            limit = math.ceil(len(draft.tokens) / _TOKENS_PER_PLACE)
            doubtful += [(context, place) for place in doubtful_places(places, self._margin, limit)]
            places_by_text.append(places)
        score_variants(self._network, doubtful, self._margin)
        return [
            evidence.columns(draft, places, draft.notes["hints"], self._lexicon)
            for draft, places in zip(drafts, places_by_text, strict=True)
        ]

    def _context(self, draft: Draft) -> Context:
        best = [change.edit for change in draft.changes if change.is_best]
        return Context(self._network.splitter, draft.typed, best)


def is_english(lexicon: Lexicon) -> bool:
    """A model does not name its language, but its commonest words show it."""
    ids = lexicon.ids(_ENGLISH_WORDS)
    return bool(np.exp(lexicon.log_probs[ids[ids >= 0]]).sum() >= _MIN_ENGLISH_SHARE)


@cache
def shipped_weights() -> dict[str, dict[str, float]]:
    weights: dict[str, dict[str, float]] = json.loads((files(__package__) / "data" / "weights.json").read_bytes())
    return weights
