"""Turns states into edits of the text as it was typed."""

from bisect import bisect_right

from ghmm.lattice.states import KIND_TYPES, States
from ghmm.lm.lexicon import Status
from ghmm.results import Edit
from ghmm.text.marks import Mark
from ghmm.text.restore import restore


class Renderer:
    """Makes the `Edit` of any of `states`."""

    def __init__(self, states: States) -> None:
        self._states = states
        self._tokens = states.batch.tokens
        self._text_offsets: list[int] = self._tokens.text_offsets.tolist()

    def text_of(self, state: int) -> int:
        """The index of the text that a state belongs to."""
        return bisect_right(self._text_offsets, self._states.starts.item(state)) - 1

    def edit(self, state: int, confidence: float = 1.0) -> Edit:
        states, tokens = self._states, self._tokens
        first = states.starts.item(state)
        text = tokens.texts[self.text_of(state)]
        start, end = tokens.starts[first], tokens.ends[first + states.spans.item(state) - 1]
        typed = replacement = text[start:end]
        if kind := states.kinds.item(state):
            words = states.texts[state].split(" ")
            replacement = restore(
                typed, words, capitalize=self._lost_capital(state, words[0]), curly="’" in text or "“" in text
            )
        return Edit(start, end, typed, replacement, KIND_TYPES[kind], confidence)

    def _lost_capital(self, state: int, word: str) -> bool:
        """In cased text, a respelled name gets its capital, and so does a sentence that lost its first letter."""
        first = self._states.starts.item(state)
        marks = self._tokens.marks.item(first)
        if not marks & Mark.CASED_LINE or self._tokens.keys[first].startswith(word):
            return False
        if marks & Mark.OPENS and word[0] != self._tokens.keys[first][0]:
            return True
        status = self._states.batch.tables.lexicon.status
        word_id = self._states.phrases[state][0]
        return bool(word_id < len(status) and status[word_id] & Status.PROPER)
