"""Decodes a batch of scored lattices."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ghmm.lattice.confidence import confidence
from ghmm.lattice.edges import Edges
from ghmm.lattice.edits import Renderer
from ghmm.lattice.respelling import respelled, texts_with_forms
from ghmm.lm.lexicon import Status
from ghmm.results import Edit, Suggestion, apply_edits
from ghmm.support.arrays import Doubles, Ints
from ghmm.support.lazy import lazy
from ghmm.text.marks import Mark
from ghmm.text.tokens import Tokens


@dataclass(eq=False)
class ScoredLattices:
    """The edges of a batch with their whole scores: emission of the state entered, plus transition.

    The other attributes are those of `Model`; `forms` are its `spellings.forms`.
    """

    edges: Edges
    scores: Doubles
    temperature: float
    confidence_slope: float = 1.0
    confidence_shift: float = 0.0
    forms: Mapping[str, str] | None = None

    @lazy
    def _forward_backward(self) -> tuple[Doubles, Doubles]:
        return self.edges.graph.posteriors(self.scores / self.temperature)

    @lazy
    def posteriors(self) -> Doubles:
        """The probability that the path runs through each state."""
        totals = np.bincount(self.edges.state_index, self._forward_backward[1], len(self.edges.states))
        return np.minimum(totals, 1.0)

    @lazy
    def confidences(self) -> Doubles:
        """The probability that each state is right."""
        return confidence(self.posteriors, self.confidence_slope, self.confidence_shift)

    @lazy
    def renderer(self) -> Renderer:
        return Renderer(self.edges.states)

    @lazy
    def _edit(self) -> Callable[[int], Edit]:
        """A text's readings share most of their edits."""
        renderer, confidences = self.renderer, self.confidences
        return cache(lambda state: renderer.edit(state, confidences.item(state)))

    def best_changes(self) -> list[int]:
        """The states on the texts' best paths that do not keep their token, in order."""
        edges = self.edges
        return edges.graph.best_changes(self.scores, edges.state_index, len(edges.states.batch))

    def without(self, states: Sequence[int]) -> "ScoredLattices":
        """These lattices with no path through any of `states`."""
        return replace(self, scores=np.where(np.isin(self.edges.state_index, states), -np.inf, self.scores))

    def edits_by_text(self, states: Sequence[int]) -> dict[int, list[Edit]]:
        """The edits of `states`, without their confidences, under the index of their text."""
        edits: dict[int, list[Edit]] = {}
        for state in states:
            edits.setdefault(self.renderer.text_of(state), []).append(self.renderer.edit(state))
        return edits

    def paths(self, text: int, k: int) -> list[tuple[float, Ints]]:
        """The score and edges of the best path to each of a text's `k` best word sequences."""
        scores, paths = self.edges.graph.k_best(self.scores, self.edges.state_index, self.edges.states.phrases, text, k)
        return [(score, paths.values[paths.offsets[i] : paths.offsets[i + 1]]) for i, score in enumerate(scores)]

    def path_through(self, text: int, state: int) -> tuple[float, Ints]:
        """The score and edges of a text's best path among those that enter `state`."""
        edges = self.edges
        own = slice(*edges.bounds[text : text + 2])
        scores = self.scores.copy()
        bonus = np.abs(scores[own]).sum() + 1  # more than any path leads by
        scores[own] += np.where(edges.state_index[own] == state, bonus, 0)
        ((_, path),) = replace(self, scores=scores).paths(text, 1)
        return float(self.scores[path].sum()), path

    def suggestion(self, text: int, score: float, path: Ints) -> Suggestion:
        """What one of `paths` gives."""
        batch = self.edges.states.batch
        entered = self.edges.state_index[path]
        kept, changes = entered[entered < len(batch)], entered[entered >= len(batch)]
        # A change can come out as it was typed: "STRASSE" for "straße".
        edits = tuple(edit for edit in map(self._edit, changes.tolist()) if edit.replacement != edit.typed)
        unknown = kept[((batch.marks[kept] & Mark.EDITABLE) != 0) & ((batch.status[kept] & Status.KNOWN) == 0)]
        unknown_spans = [(batch.tokens.starts[token], batch.tokens.ends[token]) for token in unknown.tolist()]
        if self.forms:
            edits = tuple(respelled(self.forms, batch.tokens, text, edits))
            unknown_spans = [span for span in unknown_spans if not any(e.start <= span[0] < e.end for e in edits)]
        return Suggestion(
            apply_edits(batch.tokens.texts[text], edits),
            score,
            min(float(np.exp(score / self.temperature - self._forward_backward[0][text])), 1.0),
            edits,
            tuple(unknown_spans),
        )

    def suggestions(self, text: int, k: int) -> list[Suggestion]:
        """A text's `k` best distinct readings."""
        distinct: dict[str, Suggestion] = {}
        for score, path in self.paths(text, k):
            suggestion = self.suggestion(text, score, path)
            distinct.setdefault(suggestion.text, suggestion)
        return list(distinct.values())


def corrected_texts(tokens: Tokens, edits: Mapping[int, list[Edit]], forms: Mapping[str, str] | None) -> list[str]:
    """The texts of `tokens`, each with the `edits` under its index and with the user's own spellings."""
    texts = list(tokens.texts)
    if forms:
        affected = texts_with_forms(forms, tokens).union(edits)
        edits = {text: respelled(forms, tokens, text, edits.get(text, ())) for text in affected}
    for text, its_edits in edits.items():
        texts[text] = apply_edits(texts[text], its_edits)
    return texts
