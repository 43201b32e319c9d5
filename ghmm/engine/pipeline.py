"""The one path from texts to scored lattices, shared by decoding and every learner."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import accumulate, pairwise

import numpy as np

from ghmm.components.features import Feature
from ghmm.components.parts import Parts
from ghmm.components.registry import Registry
from ghmm.engine.generating import Generators
from ghmm.engine.guarding import Guard
from ghmm.engine.linear_scorer import LinearScorer
from ghmm.engine.text_options import Options, with_kept_words
from ghmm.engine.typo_rate import TypoRateScorer, typo_rate_features
from ghmm.kernels import candidates as kernel
from ghmm.kernels.paths import emission_scores
from ghmm.lattice.batch import Batch
from ghmm.lattice.decoder import ScoredLattices
from ghmm.lattice.edges import Edges
from ghmm.lattice.states import States
from ghmm.lattice.weights import Layout
from ghmm.model import Model
from ghmm.support.arrays import Doubles, Floats, Ints
from ghmm.text.rules import TextRules
from ghmm.text.tokens import Tokenizer

_STATES_AT_ONCE = 20_000  # bounds the memory of the feature columns
_CACHED_KEEP_SETS = 4  # the passages of a document share one


class Engine:
    """A model with its plugins resolved. It keeps no state between calls, so threads may share it.

    Attributes:
        model: The model, with every weight and plugin filled in.
        parts: Its live components.
        tokenizer, generators, guard: The stages that other modules run on their own.
        emission_features: `parts.emissions`, and the typo rate's.
        layout, vector: The names of the lattice's weights, and their values in that order.
        forms: The user's own spellings by key, if there are any.
        rescorer_weights: The weight of each of `parts.rescorers`.
        rescorer_features, rescorer_feature_weights: The names of the features that they give, and their weights.
        rescored_count: How many readings of a text the rescorers are shown; 0 if none scores whole readings.
    """

    def __init__(self, model: Model, registry: Registry) -> None:
        self.registry = registry
        self.parts = Parts(model, registry)
        self.emission_features = [*self.parts.emissions, *typo_rate_features(model)]
        self.layout = Layout(_names(self.emission_features), _names(self.parts.transitions))
        self.vector = self.layout.vector(self.starting_weights() | dict(model.weights))
        of_rescorers = self._set_up_rescorers(model)
        self.model = replace(self.parts.model, weights=self.layout.mapping(self.vector) | of_rescorers)
        self.forms = model.spellings.forms if model.spellings else None

        lexicon, rules = model.tables.lexicon, TextRules.from_settings(model.text_rules)
        self.tokenizer = Tokenizer(lexicon.alphabet, lexicon.stem, rules, is_known=lexicon.__contains__)
        self._keys_of = lru_cache(_CACHED_KEEP_SETS)(partial(_keys_of, self.tokenizer))
        self.generators = Generators(self.parts.generators, model.tables)
        self.guard = Guard(rules, lexicon)
        self._set_up_scorers()
        lexicon.searcher  # noqa: B018  (its guides are built now, so that the first text is as quick as the rest)

    def starting_weights(self) -> dict[str, float]:
        """What the components give for weights that the model lacks."""
        features = (*self.emission_features, *self.parts.transitions)
        return {name: weight for feature in features for name, weight in feature.weights.items()}

    def _set_up_rescorers(self, model: Model) -> dict[str, float]:
        """Gives their weights by name: the model's, or else their starting ones."""
        rescorers = self.parts.rescorers
        starting = {rescorer.name: rescorer.starting_weight(model.temperature) for rescorer in rescorers}
        for rescorer in rescorers:
            starting |= rescorer.feature_weights
        weights = {name: float(model.weights.get(name, weight)) for name, weight in starting.items()}
        self.rescorer_weights = np.array([weights[rescorer.name] for rescorer in rescorers])
        self.rescorer_features = [name for rescorer in rescorers for name in rescorer.feature_names]
        self.rescorer_feature_weights = np.array([weights[name] for name in self.rescorer_features])
        self.rescored_count = max((rescorer.k for rescorer in rescorers), default=0)
        return weights

    def _set_up_scorers(self) -> None:
        emission_weights, transition_weights = self.layout.split(self.vector)
        emissions = _with_weights(self.parts.emissions, emission_weights)
        self._of_changes = LinearScorer([(feature, weights) for feature, weights in emissions if feature.changes_only])
        self._of_all_states = _scorer(
            [(feature, weights) for feature, weights in emissions if not feature.changes_only]
        )
        self._of_edges = _scorer(_with_weights(self.parts.transitions, transition_weights))
        self._typo_rate = TypoRateScorer(self.model)

    def lattices(self, texts: Sequence[str], options: Options = None) -> ScoredLattices:
        """The pruned and scored lattice of each text."""
        changes = self.propose(self.tokenize(texts, options))
        kept_scores, scores = self.score(changes, options)
        return self.connect(changes, kept_scores, scores, self.prune(changes, kept_scores, scores))

    def tokenize(self, texts: Sequence[str], options: Options = None) -> Batch:
        tokens = self.tokenizer(texts)
        if options and any(one.keep for one in options):
            tokens = with_kept_words(tokens, [self._keys_of(one.keep) if one.keep else one.keep for one in options])
        return Batch(tokens, self.model.tables)

    def propose(self, batch: Batch) -> States:
        """The changes that the generators propose, in order of their start."""
        return self.generators.gather(batch, self.generators.proposals(batch))

    def score(self, changes: States, options: Options = None) -> tuple[Doubles, Doubles]:
        """The emission scores of keeping each token, and of the changes."""
        token_count, count = len(changes.batch), len(changes)
        all_scores = np.zeros(token_count + count)
        kept_scores, scores = all_scores[:token_count], all_scores[token_count:]
        if count > _STATES_AT_ONCE:
            for start in range(0, count, _STATES_AT_ONCE):
                some = changes.take(np.arange(start, min(start + _STATES_AT_ONCE, count), dtype=np.int32))
                self._of_changes.add_scores(some, some.kinds, scores[start : start + _STATES_AT_ONCE])
        elif count:
            self._of_changes.add_scores(changes, changes.kinds, scores)
        if self._of_all_states:
            states = changes.with_kept()
            self._of_all_states.add_scores(states, states.kinds, all_scores)
        if count:
            self._typo_rate.add_scores(changes, kept_scores, scores, options)
        return kept_scores, scores

    def prune(self, changes: States, kept_scores: Doubles, scores: Doubles, slack: float = 0.0) -> Ints:
        """The indices of the changes that stay: likely enough, and within the guarantees. `slack` widens the beam."""
        return self.guard.allowed(changes, self.likely(changes, kept_scores, scores, slack))

    def likely(self, changes: States, kept_scores: Doubles, scores: Doubles, slack: float = 0.0) -> Ints:
        """The indices of the changes within the model's beam and width."""
        beam = self.model.beam * self.model.temperature + slack
        return kernel.prune(changes.starts, changes.spans, scores, kept_scores, beam, self.model.width)

    def connect(self, changes: States, kept_scores: Doubles, scores: Doubles, chosen: Ints) -> ScoredLattices:
        """The lattices of the `chosen` changes, which are in order of their start."""
        edges = Edges(changes.with_kept(chosen))
        edge_scores = emission_scores(edges.state_index, kept_scores, scores, chosen)
        if self._of_edges:
            self._of_edges.add_scores(edges, None, edge_scores)
        model = self.model
        calibration = model.temperature, model.confidence_slope, model.confidence_shift
        return ScoredLattices(edges, edge_scores, *calibration, self.forms)

    def columns(self, edges: Edges) -> tuple[Floats, Floats]:
        """The emission features of each state and the transition features of each edge, in the layout's order."""
        states, token_count = edges.states, len(edges.states.batch)
        changes = states.take(np.arange(token_count, len(states), dtype=np.int32))
        emissions = np.zeros((len(states), len(self.layout.emission_names)), np.float32)
        for feature, place in _places(self.emission_features):
            if not feature.changes_only:
                emissions[:, place] = feature.columns(states)
            elif len(changes):
                emissions[token_count:, place] = feature.columns(changes)
        transitions = np.zeros((len(edges), len(self.layout.transition_names)), np.float32)
        for feature, place in _places(self.parts.transitions):
            transitions[:, place] = feature.columns(edges)
        return emissions, transitions


def _keys_of(tokenizer: Tokenizer, words: frozenset[str]) -> frozenset[str]:
    return frozenset(tokenizer(["\n".join(words)]).keys)


def _scorer(weighted: Sequence[tuple[Feature, Doubles]]) -> LinearScorer | None:
    return LinearScorer(weighted) if weighted else None


def _names(features: Sequence[Feature]) -> list[str]:
    return [name for feature in features for name in feature.names]


def _places(features: Sequence[Feature]) -> list[tuple[Feature, slice]]:
    ends = accumulate((len(feature.names) for feature in features), initial=0)
    return [(feature, slice(*span)) for feature, span in zip(features, pairwise(ends), strict=True)]


def _with_weights(features: Sequence[Feature], weights: Doubles) -> list[tuple[Feature, Doubles]]:
    return [(feature, weights[:, place]) for feature, place in _places(features)]
