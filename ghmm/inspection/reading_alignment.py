"""Finds the states that would turn a typed text into a given reading, whether or not a generator proposed them.

Only words are compared: case and punctuation are ignored.
"""

from collections.abc import Iterator
from difflib import SequenceMatcher
from heapq import nsmallest
from typing import NamedTuple

import regex

from ghmm.errors import GhmmError
from ghmm.lattice.edits import Renderer
from ghmm.lattice.states import States
from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.support.arrays import Doubles
from ghmm.text.boundary import BOUNDARY
from ghmm.text.case import fold

_WORD = regex.compile(r"[\p{L}\p{N}][\p{L}\p{N}\p{M}]*+(?:['’][\p{L}\p{M}]++)*+")
_MAX_SPLIT_OR_MERGE = 6  # words or tokens in a state that no generator proposed
_SHAPES = (  # (tokens read, words given) of each state type
    (1, 1),
    (2, 2),
    *((1, count) for count in range(2, _MAX_SPLIT_OR_MERGE + 1)),
    *((count, 1) for count in range(2, _MAX_SPLIT_OR_MERGE + 1)),
)
_MAX_COST = 1_000  # about a hundred missing changes; bounds the time spent on unrelated texts
_BEAM_WIDTH = 8  # partial alignments extended from each token, which keeps the time linear


class Step(NamedTuple):
    """`span` tokens from token `start` become `words`. `state` indexes the given states; None if none does that."""

    start: int
    span: int
    words: tuple[str, ...]
    state: int | None


class _Partial(NamedTuple):
    """An alignment of the first tokens. `cost` counts the letters, tokens and words of its missing states."""

    cost: int
    score: float
    step: Step | None
    before: "_Partial | None"

    @property
    def rank(self) -> tuple[int, float]:
        """Lower is better: the least cost, and then the highest score."""
        return self.cost, -self.score


def words_of(text: str) -> tuple[str, ...]:
    """The words of `text`, in lower case."""
    return tuple(map(fold, _WORD.findall(text)))


def align(states: States, scores: Doubles, reading: str) -> list[Step]:
    """The steps that give `reading`, using `states` where they can.

    Args:
        states: The states of one text; state `i` keeps token `i`, and the changes follow.
        scores: Shape (states,). Their emission scores, which settle ties.
    """
    aligner = _Aligner(states, words_of(reading))
    token_count = len(states.batch)
    # best[t][w] aligns the first t tokens with the first w words.
    best: list[dict[int, _Partial]] = [{} for _ in range(token_count + 1)]
    if aligner.words[: len(aligner.leading_words)] == aligner.leading_words:
        best[0][len(aligner.leading_words)] = _Partial(cost=0, score=0.0, step=None, before=None)
    for token in range(token_count):
        for word, partial in nsmallest(_BEAM_WIDTH, best[token].items(), key=lambda item: item[1].rank):
            for step, word_count, cost in aligner.steps(token, word):
                score = 0.0 if step.state is None else scores.item(step.state)
                longer = _Partial(partial.cost + cost, partial.score + score, step, before=partial)
                rival = best[token + step.span].get(word + word_count)
                if longer.cost <= _MAX_COST and (rival is None or longer.rank < rival.rank):
                    best[token + step.span][word + word_count] = longer
    last = best[token_count].get(len(aligner.words))
    if last is None:
        raise GhmmError("`versus` is too far from the text: give the whole text, with only its spelling changed")
    steps = []
    while last is not None and last.step is not None:
        steps.append(last.step)
        last = last.before
    return steps[::-1]


class _Aligner:
    """Lists the steps that can be taken from a token and a word."""

    def __init__(self, states: States, words: tuple[str, ...]) -> None:
        tokens = states.batch.tokens
        text = tokens.texts[0]
        self.words = words
        self.leading_words = words_of(text[: tokens.starts[0]])
        self._keys = tokens.keys
        self._is_boundary = (states.batch.words == BOUNDARY).tolist()
        # What no token covers, such as a possessive ending or markup, stays after whatever replaces the token before.
        next_starts = [*tokens.starts[1:], len(text)]
        self._gaps = [text[end:start] for end, start in zip(tokens.ends, next_starts, strict=True)]
        self._outputs: list[list[tuple[Step, tuple[str, ...]]]] = [[] for _ in tokens.keys]
        renderer = Renderer(states)
        for state, (start, span) in enumerate(zip(states.starts.tolist(), states.spans.tolist(), strict=True)):
            step = Step(start, span, tuple(states.texts[state].split(" ")), state)
            edit = renderer.edit(state)
            output = words_of(edit.replacement + text[edit.end : next_starts[start + span - 1]])
            self._outputs[start].append((step, output))

    def steps(self, token: int, word: int) -> Iterator[tuple[Step, int, int]]:
        """Each step, with how many of the reading's words it gives and its cost."""
        fitting = self._fitting(token, word)
        yield from ((step, count, 0) for step, count in fitting)
        if any(self._goes_on(token + step.span, word + count) for step, count in fitting):
            return  # whatever is missing can be made up later, and trying it everywhere would be slow
        for span, count in _SHAPES:
            if any(self._is_boundary[token : token + span]):  # the last token is one, so no span runs off the end
                continue
            # "x" stands for the token, so that an ending such as "'s" is read as part of it and not as a word.
            stand_in, *untouched = words_of("x" + self._gaps[token + span - 1])
            ending = stand_in.removeprefix("x")
            given = self.words[word : word + count + len(untouched)]
            phrase = " ".join(given[:count])
            fits = len(given) == count + len(untouched) and list(given[count:]) == untouched
            if fits and phrase.endswith(ending):
                phrase = phrase.removesuffix(ending)
                cost = _differing_letters(" ".join(self._keys[token : token + span]), phrase) + span + count
                yield Step(token, span, tuple(phrase.split(" ")), None), len(given), cost

    def _fitting(self, token: int, word: int) -> list[tuple[Step, int]]:
        outputs = self._outputs[token]
        return [(step, len(output)) for step, output in outputs if self.words[word : word + len(output)] == output]

    def _goes_on(self, token: int, word: int) -> bool:
        return token < len(self._keys) and not self._is_boundary[token] and bool(self._fitting(token, word))


def _differing_letters(typed: str, intended: str) -> int:
    matcher = SequenceMatcher(None, typed[:MAX_TOKEN_LENGTH], intended[:MAX_TOKEN_LENGTH])
    return len(typed) + len(intended) - 2 * sum(block.size for block in matcher.get_matching_blocks())
