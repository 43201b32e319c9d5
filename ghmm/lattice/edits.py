"""Turns states into edits of the text as it was typed."""

import re
from bisect import bisect_right

from ghmm.lattice.states import KIND_TYPES, States
from ghmm.lm.lexicon import Status
from ghmm.results import Edit
from ghmm.text.marks import Mark
from ghmm.text.restore import restore

_SPACES_BEFORE_LETTER = re.compile(r" +(?=[^\W\d_])")


class Renderer:
    """Makes the `Edit` of any of `states`.

    An edit's replacement may equal what was typed, where the text spells the state's words in another right way:
    "STRASSE" for "straße".
    """

    def __init__(self, states: States) -> None:
        self._states = states
        self._tokens = states.batch.tokens
        self._rules = self._tokens.rules
        self._text_offsets: list[int] = self._tokens.text_offsets.tolist()

    def text_of(self, state: int) -> int:
        """The index of the text that a state belongs to."""
        return bisect_right(self._text_offsets, self._states.starts.item(state)) - 1

    def edit(self, state: int, confidence: float = 1.0) -> Edit:
        """The edit of the state with this index."""
        states, tokens = self._states, self._tokens
        first = states.starts.item(state)
        text = tokens.texts[self.text_of(state)]
        start, end = tokens.starts[first], tokens.ends[first + states.spans.item(state) - 1]
        replacement = text[start:end]
        if kind := states.kinds.item(state):
            words = states.texts[state].split(" ")
            capitalize = self._needs_capital(state, text, words[0])
            curly = "’" in text or "“" in text
            replacement = restore(replacement, words, capitalize=capitalize, curly=curly, rules=self._rules)
            end += self._also_replaced(first, words[-1], text, end)
        return Edit(start, end, text[start:end], replacement, KIND_TYPES[kind], confidence)

    def _needs_capital(self, state: int, text: str, word: str) -> bool:
        """Whether `word`, the first of a state, gets a capital though none may have been typed.

        In a line with both cases, a respelled name gets one, and so does a sentence whose first letter is replaced.
        In any line, so does a letter typed as the look-alike of its capital, where a capital is due.
        """
        rules = self._rules
        first = self._states.starts.item(state)
        marks, key = self._tokens.marks.item(first), self._tokens.keys[first]
        is_cased, opens = marks & Mark.CASED_LINE, marks & Mark.OPENS
        first_typed = text[self._tokens.starts[first]]
        resembled = rules.lookalikes.get(first_typed, "")
        if resembled and rules.title(word[0]) in resembled:
            is_only_capital = word[0] not in resembled  # "0" is "O", but "1" may be "i" or "I"
            opens_prose = opens and (first_typed.isalpha() or text[-3:].rstrip().endswith((".", "!", "?")))
            if word in rules.capital_words or opens_prose or (is_cased and is_only_capital):
                return True
        if not is_cased or key.startswith(word):
            return False
        if word in rules.capital_words or (opens and word[0] != key[0]):
            return True
        status = self._states.batch.tables.lexicon.status
        word_id = self._states.phrases[state][0]
        return bool(word_id < len(status) and status[word_id] & Status.PROPER)

    def _also_replaced(self, token: int, last_word: str, text: str, end: int) -> int:
        """How many characters after a state's tokens, which end at `end`, are replaced with them.

        These are the spaces after a clitic, and the signs that are the last letters of a word typed in another layout.
        """
        rules = self._rules
        if last_word in rules.clitics:
            spaces = _SPACES_BEFORE_LETTER.match(text, end)
            return len(spaces[0]) if spaces else 0
        key = self._tokens.keys[token]
        if rules.layout_signs and self._tokens.marks.item(token) & Mark.WORD_LIKE and set(key).isdisjoint(last_word):
            following = text[end : end + max(len(last_word) - len(key), 0)]
            return len(following) - len(following.lstrip(rules.layout_signs))
        return 0
