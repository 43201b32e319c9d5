"""Finds the tokens of a chunk: a run of characters between spaces."""

from collections.abc import Callable

import regex

from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.text import hyphens, shapes
from ghmm.text.case import fold
from ghmm.text.marks import Mark
from ghmm.text.rules import NO_RULES, TextRules
from ghmm.text.shapes import IsKnown
from ghmm.text.words import INHERIT_ALL, INHERIT_APART, LETTERS, NUMBERED, Token, WordReader

Span = tuple[int, int]
Chunk = tuple[tuple[Token, ...], int]  # the tokens, and the marks passed on to the next token

_CORE = regex.compile(r"[\p{L}\p{N}](?:.*[\p{L}\p{N}])?\p{M}*", regex.DOTALL)  # without the punctuation around it
# What may stand between the words of prose in every model.
_BETWEEN_WORDS = r"""[-‐‑]|(?:--+|\.\.+|[–—―…,;!?"“”„«»‘’'\p{Extended_Pictographic}\uFE0F])++"""
_CODE_PREFIX = regex.compile(r"(?:(?<!\.)\.|[-+#@$%&~=/\\_:^{])$")
_CODE_SUFFIX = regex.compile(r"[_/\\@=~^{}(\[]|\*(?<=^\*)")
_WORD_LIKE_CODE = regex.compile(r"(?=.*\p{L})[\p{L}\p{M}\p{N}]++(?:[-‐‑'’&+][\p{L}\p{M}\p{N}]++)*+")
_SENTENCE_END = regex.compile(r"[!?。]|(?<!\.)\.(?!\.)")
_MEANINGFUL_AT_EDGE = frozenset(".,;:!?()[]{}\"'’*$&@#%/\\_-")  # punctuation and sigils, which are never stray there
_NO_MATCH = "(?:(?!))"  # a pattern
_LONGEST_TITLE = 3  # "Mr." and "J." do not end a sentence
_LONGEST_PROSE = 1000  # characters without a space
_SHORTEST_DAMAGED_PART = 5  # of a compound; a shorter part with a digit makes it a code


class ChunkReader:
    """Reads chunks under one model's rules. The arguments are those of `Tokenizer`."""

    def __init__(
        self,
        alphabet: frozenset[str] | None = None,
        stem: Callable[[str], str] | None = None,
        rules: TextRules = NO_RULES,
        is_known: IsKnown | None = None,
    ) -> None:
        self._alphabet, self._stem, self._rules, self._is_known = alphabet, stem, rules, is_known
        self._words = WordReader(alphabet, stem, rules)
        self._word = self._words.word
        self._edge_marks = frozenset(rules.stray_marks) - _MEANINGFUL_AT_EDGE
        self._stray_marks = frozenset(rules.stray_marks)
        self._keeps_separators = "separators" in rules.guarantees
        self._spaced_hyphens = frozenset(rules.misread_hyphens)
        if rules.spaced_hyphens:
            self._spaced_hyphens |= frozenset(hyphens.HYPHENS)
        separator = rf"(?<=\p{{L}}-?\p{{L}}){_one_of(rules.separators)}(?:(?<=:)[\"“(])?(?=\p{{L}}{{2}})"
        self._between_words = regex.compile(f"{_BETWEEN_WORDS}|{separator}")
        alphanumeric = r"[\p{L}\p{M}\d]++" if rules.digits_in_words else LETTERS
        inside = _one_of(f"'’{rules.stray_marks}")
        self._damaged_word = regex.compile(rf"{alphanumeric}(?:{inside}{{1,2}}{alphanumeric})*+")
        wildcard = _one_of(rules.wildcards)
        self._wildcard = regex.compile(rf"^{wildcard}\p{{L}}++$|\p{{L}}{wildcard}++\p{{Ll}}")
        key = _one_of(rules.layout_signs)
        self._other_layout = regex.compile(rf"({key}*+\p{{L}}(?:\p{{L}}|{key}++(?=\p{{L}}))*+)\W*+")

    def __call__(self, chunk: str) -> Chunk:
        """The tokens of `chunk`, which holds no white space but in matches of `hyphens.LINE_BREAK`."""
        if chunk.isalpha() and chunk.islower():
            key = self._rules.fold(chunk)
            if self._words.is_editable(key):
                return (Token(key, 0, len(chunk), Mark.EDITABLE | Mark.WORD, INHERIT_ALL),), Mark.JOINS_PREVIOUS
        if "\n" in chunk or "\r" in chunk:
            return self._read_broken(chunk)
        core = _CORE.search(chunk)
        if core is None:
            return (), Mark.OPENS if _SENTENCE_END.search(chunk) else Mark.AFTER_PUNCTUATION
        tokens = self._tokens(chunk, *core.span())
        return tuple(tokens), self._passed_on(chunk, chunk[core.end() :], tokens[-1])

    def _passed_on(self, chunk: str, after: str, last: Token) -> int:
        """The marks that the next token gets from a chunk that ends in the punctuation `after`."""
        is_title = after == "." and last.marks & Mark.CAPITAL and last.end - last.start <= _LONGEST_TITLE
        can_join = last.marks & (Mark.EDITABLE | Mark.MIXED | Mark.NUMBERED) == Mark.EDITABLE
        if last.end == len(chunk):
            return Mark.JOINS_PREVIOUS if can_join else 0
        marks = Mark.OPENS if _SENTENCE_END.search(after) and not is_title else Mark.AFTER_PUNCTUATION
        if can_join and chunk[last.end :] in self._spaced_hyphens:
            marks |= Mark.AFTER_HYPHEN | Mark.JOINS_PREVIOUS
        return marks

    def _read_broken(self, chunk: str) -> Chunk:
        """Reads the chunk as if it stood on one line, and maps the offsets back."""
        places: list[int] = []  # of the characters that stay
        done = 0
        for line_break in hyphens.LINE_BREAK.finditer(chunk):
            kept = hyphens.replacement_of(line_break, self._rules, self._is_known)
            places += range(done, line_break.start() + len(kept))
            done = line_break.end()
        places += range(done, len(chunk))
        tokens, passed_on = self("".join(chunk[place] for place in places))
        return tuple(one._replace(start=places[one.start], end=places[one.end - 1] + 1) for one in tokens), passed_on

    def _tokens(self, chunk: str, start: int, end: int) -> list[Token]:
        """The tokens of a chunk whose first and last letter or digit bound `chunk[start:end]`."""
        rules = self._rules
        before, after = chunk[:start], chunk[end:]
        if end - start > _LONGEST_PROSE or chunk[start:end].isdecimal():
            return [self._code(chunk, start, end, is_protected=True)]
        token = (
            self._in_other_layout(chunk)
            or self._with_listed_mark(chunk, start, end)
            or self._with_mark_at_edge(chunk, start, end)
        )
        if token:
            return [token]
        is_protected = bool(
            (before and _CODE_PREFIX.search(before[-2:]))
            or (after and _CODE_SUFFIX.match(after) and "*" not in before)
            or (rules.wildcards and self._wildcard.search(chunk))
        )
        if not is_protected and (token := self._before_optional_ending(chunk, start, end)):
            return [token]
        spans = self._spans(self._word, chunk, start, end)
        if not is_protected and (spans is None or self._is_cut_by_stray_marks(chunk, spans)):
            if token := self._glued_word(chunk, start, end):
                return [token]
            spans = self._damaged_spans(chunk, start, end) or spans
        if spans is None:
            return [self._code(chunk, start, end, is_protected=is_protected)]
        return [token for span in spans for token in self._words.tokens(chunk, *span, is_protected=is_protected)]

    def _spans(self, word: regex.Pattern[str], chunk: str, start: int, end: int) -> list[Span] | None:
        """The matches of `word` that make up `chunk[start:end]` with punctuation, or None if it is not prose."""
        spans: list[Span] = []
        place = start
        while found := word.match(chunk, place, end):
            spans.append(found.span())
            if found.end() == end:
                is_path = len(spans) > 1 and self._rules.separators and shapes.is_path_or_uri(fold(chunk[start:end]))
                return None if is_path else spans
            between = self._between_words.match(chunk, found.end(), end)
            if between is None:
                break
            place = between.end()
        return None

    def _is_cut_by_stray_marks(self, chunk: str, spans: list[Span]) -> bool:
        """Whether two spans are a known word with a stray mark in it ("nece!ssary") and not two known words."""
        if len(spans) != 2 or self._is_known is None or chunk[spans[0][1] : spans[1][0]] not in self._stray_marks:
            return False
        first, second = (self._rules.fold(chunk[start:end]) for start, end in spans)
        if self._keeps_separators:
            resembled = self._rules.fold(self._rules.lookalikes.get(chunk[spans[0][1]], ""))
            if any(self._is_known(first + letter + second) for letter in resembled):
                return True  # the guarantee decides whether the sign may go
        return self._is_known(first + second) and not (self._is_known(first) and self._is_known(second))

    def _damaged_spans(self, chunk: str, start: int, end: int) -> list[Span] | None:
        """Like `_spans`, where words may hold digits and stray marks."""
        if not (self._rules.digits_in_words or self._stray_marks):
            return None
        spans = self._spans(self._damaged_word, chunk, start, end)
        if spans is None or (self._is_known is not None and self._is_known(self._rules.fold(chunk[start:end]))):
            return None
        shortest = _SHORTEST_DAMAGED_PART if len(spans) > 1 else 0
        damaged = (chunk[start:end] for start, end in spans if not self._word.fullmatch(chunk, start, end))
        return spans if all(len(word) >= shortest and self._is_damaged_word(word) for word in damaged) else None

    def _is_damaged_word(self, word: str) -> bool:
        key = self._rules.fold(word)
        return (
            len(key) <= MAX_TOKEN_LENGTH
            and shapes.is_damaged_word(key, self._rules)
            and self._words.is_editable("".join(filter(str.isalpha, key)))
            and not self._words.is_identifier(word)
        )

    def _with_mark_at_edge(self, chunk: str, start: int, end: int) -> Token | None:
        """An unknown word with the stray mark that may be its first or last letter ("~ight")."""
        leads = chunk[max(start - 1, 0) : start] in self._edge_marks
        trails = chunk[end : end + 1] in self._edge_marks
        if leads == trails or self._is_known is None or not self._word.fullmatch(chunk, start, end):
            return None
        key = self._rules.fold(chunk[start:end])
        if leads:
            start -= 1
        else:
            end += 1
        is_path = _CODE_PREFIX.search(chunk[:start]) or _CODE_SUFFIX.match(chunk[end:])
        if is_path or self._is_known(key):
            return None
        if self._keeps_separators:  # the sign cannot be dropped, so it is either a letter or no part of the word
            with_a_letter = (letter + key if leads else key + letter for letter in self._alphabet or ())
            if not any(map(self._is_known, with_a_letter)):
                return None
        return self._words.token(chunk, start, end) if self._is_damaged_word(chunk[start:end]) else None

    def _with_listed_mark(self, chunk: str, start: int, end: int) -> Token | None:
        """Any word with one of `leading_marks` or `trailing_marks` and no other punctuation ("'the")."""
        rules, before, after = self._rules, chunk[:start], chunk[end:]
        if len(before + after) != 1:
            return None
        is_listed = before in rules.leading_marks if before else after in rules.trailing_marks
        if not is_listed:
            return None
        key, word = rules.fold(chunk), chunk[start:end]
        if (
            self._is_known is None
            or self._is_known(key)
            or len(key) > MAX_TOKEN_LENGTH
            or not self._word.fullmatch(word)
        ):
            return None
        in_full = key + key[-2]  # "months'" is short for "months's"
        is_possessive = key.endswith("'") and self._stem is not None and self._stem(in_full) != in_full
        if is_possessive or self._words.is_identifier(word) or not self._words.is_editable(rules.fold(word)):
            return None
        return self._words.token(chunk, 0, len(chunk))

    def _glued_word(self, chunk: str, start: int, end: int) -> Token | None:
        """The word of "iphoen15". The number is in no token, so it stays."""
        if not self._rules.glued_numbers or self._is_known is None or end - start > MAX_TOKEN_LENGTH:
            return None
        span = shapes.glued_word(chunk[start:end], self._rules, self._is_known, self._alphabet or ())
        return None if span is None else self._with_fixed_remainder(chunk, start + span[0], start + span[1])

    def _before_optional_ending(self, chunk: str, start: int, end: int) -> Token | None:
        """The unknown word of "docuemnt(s)"."""
        word = self._word.match(chunk, start, end) if self._rules.optional_endings else None
        if word is None or self._rules.fold(chunk[word.end() : end + 1]) not in self._rules.optional_endings:
            return None
        if self._is_known is None or self._is_known(self._rules.fold(word[0])):
            return None
        return self._with_fixed_remainder(chunk, *word.span())

    def _with_fixed_remainder(self, chunk: str, start: int, end: int) -> Token | None:
        """A word that must stay one word, since the rest of its chunk belongs to it."""
        token = self._words.token(chunk, start, end)
        if token.marks & (Mark.EDITABLE | Mark.INNER_CAPITAL) != Mark.EDITABLE:
            return None
        return token._replace(marks=token.marks | Mark.NUMBERED, inherits=INHERIT_APART)

    def _in_other_layout(self, chunk: str) -> Token | None:
        """Letters of another script with `layout_signs` before or among them ("k.,jdm"), as one token."""
        if not self._rules.layout_signs or self._alphabet is None or len(chunk) > MAX_TOKEN_LENGTH:
            return None
        found = self._other_layout.fullmatch(chunk)
        if found is None or found[1].isalpha():
            return None
        key = self._rules.fold(found[1])
        if shapes.is_address(key) or not self._alphabet.isdisjoint(one for one in key if one.isalpha()):
            return None
        return Token(key, 0, found.end(1), Mark.WORD_LIKE, INHERIT_APART)

    def _code(self, chunk: str, start: int, end: int, *, is_protected: bool) -> Token:
        """A token that is no word: a number, code, link or path."""
        typed = chunk[start:end]
        marks = 0
        if not is_protected and len(typed) <= MAX_TOKEN_LENGTH:
            if NUMBERED.fullmatch(typed):
                marks |= Mark.NUMBERED
            if _WORD_LIKE_CODE.fullmatch(typed):
                marks |= Mark.WORD_LIKE
        return Token(self._rules.fold(typed), start, end, marks, INHERIT_APART)


def _one_of(signs: str) -> str:
    """A pattern that matches any one of `signs`."""
    return f"[{regex.escape(signs, special_only=False)}]" if signs else _NO_MATCH
