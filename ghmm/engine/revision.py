"""The half of the second pass that works on the lattice: rescorers add changes to it, and features to its changes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ghmm.components.rescorers import Proposal, Rescorer
from ghmm.engine.pipeline import Engine
from ghmm.engine.text_options import Options
from ghmm.kernels import candidates as kernel
from ghmm.kernels.rows import Rows
from ghmm.lattice.batch import Batch, Candidates
from ghmm.lattice.decoder import ScoredLattices
from ghmm.lattice.drafts import Draft, drafts_of
from ghmm.lattice.states import States
from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.support.arrays import Doubles, Ints
from ghmm.text.marks import Mark

StateKey = tuple[int, int, str]  # what tells the states of a batch apart: first token, tokens read, words given

_MAX_PROPOSALS_AT_TOKEN = 8  # edges grow with the cube of a column's width


@dataclass(frozen=True)
class Revision:
    """The lattices of a batch, with the rescorers' changes and features.

    Attributes:
        lattices: Their scores include the features.
        columns: Of shape (states, len(engine.rescorer_features)), each already times the weight of its rescorer.
        to_show: For each text, the states proposed by rescorers that score whole readings.
    """

    lattices: ScoredLattices
    columns: Doubles
    to_show: list[list[int]]


def revise(engine: Engine, texts: Sequence[str], options: Options = None, forced: Sequence[StateKey] = ()) -> Revision:
    """The first pass's lattices, once each rescorer has proposed its changes and given its features.

    The changes `forced` are added as if they had been proposed, so that `explain` can score any reading.
    """
    batch = engine.tokenize(texts, options)
    changes = engine.propose(batch)
    kept_scores, scores = engine.score(changes, options)
    chosen = engine.prune(changes, kept_scores, scores)
    lattices = engine.connect(changes, kept_scores, scores, chosen)
    survivors = set(state_keys(changes.take(chosen)))

    proposers = [rescorer for rescorer in engine.parts.rescorers if rescorer.proposes]
    drafts = {rescorer: drafts_of(lattices) for rescorer in proposers}
    proposed = {rescorer: set(_keys_of(batch, rescorer.proposals(drafts[rescorer]))) for rescorer in proposers}
    wanted = set(forced).union(*proposed.values()) - survivors
    if wanted:
        changes = _with_states(engine, changes, wanted)
        kept_scores, scores = engine.score(changes, options)
        changed = list(state_keys(changes))
        allowed = engine.guard.allowed(changes, _indices(changed, wanted))
        extra = _likeliest(changes, allowed, kept_scores, scores)
        chosen = np.union1d(_indices(changed, survivors.union(forced)), extra).astype(np.int32)
        lattices = engine.connect(changes, kept_scores, scores, chosen)

    keys = list(state_keys(lattices.edges.states))
    columns = _feature_columns(engine, lattices, frozenset(_indices(keys, wanted).tolist()), drafts)
    gains = columns @ engine.rescorer_feature_weights
    to_show: list[list[int]] = [[] for _ in texts]
    keys_to_show = {key for rescorer in proposers if rescorer.scores_readings for key in proposed[rescorer]}
    for state in _indices(keys, keys_to_show).tolist():
        if state >= len(batch):  # the others keep a token
            to_show[lattices.renderer.text_of(state)].append(state)
    return Revision(replace(lattices, scores=lattices.scores + gains[lattices.edges.state_index]), columns, to_show)


def state_keys(states: States) -> Iterator[StateKey]:
    """The key of each state."""
    return zip(states.starts.tolist(), states.spans.tolist(), states.texts, strict=True)


def _keys_of(batch: Batch, proposals: Sequence[Sequence[Proposal]]) -> Iterator[StateKey]:
    """Those of each text's proposals that replace whole tokens, in the shape of some state type."""
    tokens = batch.tokens
    for its_proposals, bounds in zip(proposals, pairwise(tokens.text_offsets.tolist()), strict=True):
        own = [token for token in range(*bounds) if not tokens.marks.item(token) & Mark.BOUNDARY]
        starting_at = {tokens.starts[token]: token for token in own}
        ending_at = {tokens.ends[token]: token for token in own}
        for start, end, replacement in its_proposals:
            if start in starting_at and end in ending_at:
                span, words = ending_at[end] - starting_at[start] + 1, tokens.rules.fold(replacement).split()
                has_state_type = min(span, len(words)) == 1 or span == len(words) == 2
                if has_state_type and max(map(len, words)) <= MAX_TOKEN_LENGTH:
                    yield starting_at[start], span, " ".join(words)


def _with_states(engine: Engine, changes: States, wanted: set[StateKey]) -> States:
    """`changes`, and those of `wanted` that a generator would be allowed to propose, in order of their start."""
    batch, new = changes.batch, sorted(wanted.difference(state_keys(changes)))
    candidates = Candidates(
        starts=np.array([start for start, _, _ in new], np.int32),
        spans=np.array([span for _, span, _ in new], np.int32),
        phrases=Rows.of([batch.vocabulary.ids(words.split(" ")).tolist() for _, _, words in new]),
    )
    states = engine.generators.gather(batch, [(0, candidates)])
    states.sources[:] = 0  # no generator proposed them
    changes = changes.followed_by(states)
    return changes.take(np.argsort(changes.starts, kind="stable").astype(np.int32))


def _likeliest(changes: States, chosen: Ints, kept_scores: Doubles, scores: Doubles) -> Ints:
    """The best few of `chosen` at each token. There is no beam, since a rescorer's evidence is yet to come."""
    starts, spans = changes.starts[chosen], changes.spans[chosen]
    return chosen[kernel.prune(starts, spans, scores[chosen], kept_scores, np.inf, _MAX_PROPOSALS_AT_TOKEN)]


def _feature_columns(
    engine: Engine, lattices: ScoredLattices, added: frozenset[int], earlier: dict[Rescorer, list[Draft]]
) -> Doubles:
    """`added` are the proposed states, and `earlier` the drafts that each proposer was shown, with its notes."""
    states = lattices.edges.states
    columns = np.zeros((len(states), len(engine.rescorer_features)))
    drafts = drafts_of(lattices, added) if engine.rescorer_features else []
    done = 0
    for rescorer, weight in zip(engine.parts.rescorers, engine.rescorer_weights, strict=True):
        if count := len(rescorer.feature_names):
            shown = zip(drafts, earlier.get(rescorer, drafts), strict=True)
            its_drafts = [replace(draft, notes=dict(before.notes)) for draft, before in shown]
            columns[len(states.batch) :, done : done + count] = weight * rescorer.features(its_drafts)
            done += count
    return columns


def _indices(keys: Sequence[StateKey], wanted: set[StateKey]) -> Ints:
    return np.flatnonzero([key in wanted for key in keys]).astype(np.int32)
