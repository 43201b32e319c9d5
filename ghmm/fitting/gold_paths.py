"""Finds the gold paths of a lattice: those that give an answer. Which tokens go with which words is never given."""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ghmm.lattice.states import States
from ghmm.text.boundary import BOUNDARY_WORD

Words = tuple[str, ...]

_AFTER_KEEP, _AFTER_CHANGE, _AFTER_SKIP = range(3)  # what the last step of a route was
_SKIP_WORD, _MISS_TOKEN = -1, -2  # the steps that are no state
_MAX_LAG = 16  # tokens plus words by which a route may trail the furthest; it keeps the search linear in the length


class Route(NamedTuple):
    """A path that comes as close to an answer as the lattice allows.

    Attributes:
        misses: Its edit distance from the answer, in words.
        words: What it gives.
        states: The indices of its states.
        unfixable: The tokens that it keeps although the answer lacks them.
    """

    misses: int
    words: Words
    states: list[int]
    unfixable: list[int]


def outputs(states: States) -> list[Words]:
    """The words that each state gives, with what the tokenizer left standing beside them: "'s", or a glued number."""
    tokens, clitic = states.batch.tokens, states.batch.tables.lexicon.clitic
    heads, tails = [""] * len(tokens.keys), [""] * len(tokens.keys)
    offsets = tokens.text_offsets.tolist()
    for text, first, end in zip(tokens.texts, offsets, offsets[1:], strict=False):
        if not clitic or ("'" not in text and "’" not in text):
            continue
        for token in range(first, end):
            if tokens.rules.fold(text[tokens.ends[token] : tokens.ends[token] + len(clitic)]) == clitic:
                tails[token] = clitic
    for token, glued in tokens.glued_numbers().items():
        heads[token], tails[token] = glued
    lasts = (states.starts + states.spans - 1).tolist()
    return [
        () if text == BOUNDARY_WORD else tuple((heads[first] + text + tails[last]).split(" "))
        for text, first, last in zip(states.texts, states.starts.tolist(), lasts, strict=True)
    ]


class Router:
    """Searches `states` for the paths closest to answers. State `i` must keep token `i`, for every token."""

    def __init__(self, states: States) -> None:
        self._outputs = outputs(states)
        self._spans: list[int] = states.spans.tolist()
        self._columns: list[list[int]] = [[] for _ in range(len(states.batch))]
        for state, start in enumerate(states.starts.tolist()):
            self._columns[start].append(state)

    def closest(self, first: int, end: int, answer: Words) -> Route:
        """The path over tokens `first` to `end` that misses the fewest words, by 0-1 breadth-first search."""
        Node = tuple[int, int, int]  # tokens read, words given, and the kind of the last step
        came_from: dict[Node, tuple[Node, int] | None] = {}
        queue: deque[tuple[int, Node, tuple[Node, int] | None]] = deque([(0, (first, 0, _AFTER_KEEP), None)])
        furthest = 0
        while True:
            misses, node, step = queue.popleft()
            column, done, last = node
            if node in came_from or (misses and column + done < furthest - _MAX_LAG):
                continue
            came_from[node] = step
            furthest = max(furthest, column + done)
            if column == end and done == len(answer):
                break
            # No word is skipped beside a change, or half of an unreachable split would count as a fix.
            if done < len(answer) and (last != _AFTER_CHANGE or column == end):
                queue.append((misses + 1, (column, done + 1, _AFTER_SKIP), (node, _SKIP_WORD)))
            if column == end:
                continue
            queue.append((misses + 1, (column + 1, done, _AFTER_KEEP), (node, _MISS_TOKEN)))
            if done < len(answer):
                queue.append((misses + 1, (column + 1, done + 1, _AFTER_KEEP), (node, _MISS_TOKEN)))
            for state in reversed(self._columns[column]):
                words = self._outputs[state]
                if answer[done : done + len(words)] == words and (state == column or last != _AFTER_SKIP):
                    if not words:
                        after = last
                    elif state == column:
                        after = _AFTER_KEEP
                    else:
                        after = _AFTER_CHANGE
                    queue.appendleft((misses, (column + self._spans[state], done + len(words), after), (node, state)))
        states, unfixable = [], []
        while step := came_from[node]:
            node, state = step
            if state == _MISS_TOKEN:
                unfixable.append(node[0])
                states.append(node[0])
            elif state != _SKIP_WORD:
                states.append(state)
        states.reverse()
        return Route(misses, tuple(word for state in states for word in self._outputs[state]), states, unfixable)


def restrict(
    edges: Iterable[tuple[int, int, int, Words]], start: int, end: int, answers: Sequence[Words]
) -> list[tuple[int, int, int]]:
    """The graph of exactly those paths from node `start` to `end` that give one of `answers`.

    Both take and give edges in order of their source: (index, source, target, words) and (index, source, target).
    The new nodes are numbered from 0.
    """
    Node = tuple[int, int, int]  # old node, answer, words given
    # Forward: the moves whose words go on with an answer. Then backward: those of them from which the end is reached.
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
