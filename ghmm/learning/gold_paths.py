"""Finds the paths of a lattice that give an answer. Which tokens go with which words is never given."""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ghmm.lattice.states import States
from ghmm.text.boundary import BOUNDARY_WORD
from ghmm.text.chunks import fold

Words = tuple[str, ...]

_AFTER_KEEP, _AFTER_CHANGE, _AFTER_SKIP = range(3)
_LONGEST_LAG = 60  # tokens and words; without it, two long texts that share nothing take quadratic time


class Route(NamedTuple):
    """A path that comes as close to an answer as the lattice allows."""

    misses: int
    words: Words
    states: list[int]


def outputs(states: States) -> list[Words]:
    """The words that each state gives, with any clitic that the tokenizer left standing after it."""
    tokens, clitic = states.batch.tokens, states.batch.tables.lexicon.clitic
    tails = [""] * len(tokens.keys)
    offsets = tokens.text_offsets.tolist()
    for text, first, end in zip(tokens.texts, offsets, offsets[1:], strict=False):
        for token in range(first, end) if clitic and ("'" in text or "’" in text) else ():
            if fold(text[tokens.ends[token] : tokens.ends[token] + len(clitic)]) == clitic:
                tails[token] = clitic
    lasts = (states.starts + states.spans - 1).tolist()
    return [
        () if text == BOUNDARY_WORD else tuple((text + tails[last]).split(" "))
        for text, last in zip(states.texts, lasts, strict=True)
    ]


class Router:
    """Searches `states`, whose first ones keep the tokens, for the paths closest to answers."""

    def __init__(self, states: States) -> None:
        self._outputs = outputs(states)
        self._spans: list[int] = states.spans.tolist()
        self._columns: list[list[int]] = [[] for _ in range(len(states.batch))]
        for state, start in enumerate(states.starts.tolist()):
            self._columns[start].append(state)

    def closest(self, first: int, end: int, answer: Words) -> Route:
        """The path over tokens `first` to `end` that misses the fewest words. Tokens that it cannot fix are kept."""
        Node = tuple[int, int, int]
        came_from: dict[Node, tuple[Node, int] | None] = {}
        queue: deque[tuple[int, Node, tuple[Node, int] | None]] = deque([(0, (first, 0, _AFTER_KEEP), None)])
        furthest = 0
        while True:
            misses, node, step = queue.popleft()
            column, done, last = node
            if node in came_from or (misses and column + done < furthest - _LONGEST_LAG):
                continue
            came_from[node] = step
            furthest = max(furthest, column + done)
            if column == end and done == len(answer):
                break
            # No word is skipped beside a change, or half of an unreachable split would count as a fix.
            if done < len(answer) and (last != _AFTER_CHANGE or column == end):
                queue.append((misses + 1, (column, done + 1, _AFTER_SKIP), (node, -1)))
            if column == end:
                continue
            for used in range(min(2, len(answer) - done + 1)):
                queue.append((misses + 1, (column + 1, done + used, _AFTER_KEEP), (node, column)))
            for state in reversed(self._columns[column]):
                words = self._outputs[state]
                if answer[done : done + len(words)] == words and (state == column or last != _AFTER_SKIP):
                    after = last if not words else _AFTER_KEEP if state == column else _AFTER_CHANGE
                    queue.appendleft((misses, (column + self._spans[state], done + len(words), after), (node, state)))
        path = []
        while step := came_from[node]:
            node, state = step
            path.append(state)
        states = [state for state in reversed(path) if state >= 0]
        return Route(misses, tuple(word for state in states for word in self._outputs[state]), states)


def restrict(
    edges: Iterable[tuple[int, int, int, Words]], start: int, end: int, answers: Sequence[Words]
) -> list[tuple[int, int, int]]:
    """The graph of exactly those paths from node `start` to `end` that give one of `answers`.

    Both take and give edges in order of their source: (index, source, target, words) and (index, source, target).
    The new nodes are numbered from 0.
    """
    Node = tuple[int, int, int]  # old node, answer, words given
    live: dict[int, dict[Node, None]] = {start: dict.fromkeys((start, index, 0) for index in range(len(answers)))}
    moves: list[tuple[Node, int, Node]] = []
    for edge, source, target, words in edges:
        for node in live.get(source, ()):
            _, index, done = node
            given = done + len(words)
            if answers[index][done:given] == words and (target != end or given == len(answers[index])):
                after = (target, index, given) if target != end else (end, 0, 0)
                live.setdefault(target, {})[after] = None
                moves.append((node if source != start else (start, 0, 0), edge, after))
    useful = {(end, 0, 0)}
    kept = []
    for move in sorted(moves, reverse=True):
        if move[2] in useful:
            useful.add(move[0])
            kept.append(move)
    number = {node: place for place, node in enumerate(sorted(useful))}
    return [(edge, number[source], number[target]) for source, edge, target in reversed(kept)]
