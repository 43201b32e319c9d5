"""Finds the prose within a Markdown paragraph. markdown-it-py keeps no offsets there, so its rules are watched."""

import re
from collections.abc import Callable
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

from ghmm_formats.html import HtmlReader
from ghmm_formats.spans import OBJECT, WORD_BREAK, Passage

Rule = Callable[[StateInline, bool], bool]

# Maths, footnotes' signs, wiki links, shortcodes, citations and attributes.
_EXTENSION = re.compile(
    r"""\$\$[^$]{1,1000}\$\$ | \$(?![\s\d])[^$\n]{1,300}(?<!\s)\$(?!\d) | \$\d[^$\n]{0,60}[\\^_][^$\n]{0,200}(?<!\s)\$
      | \\\((?:(?!\\[()]).){1,300}\\\) | \[[\^@!][^\]\[]{1,100}\] | \[\[[^\]\[]{1,200}\]\] | (?<!\w):[a-z0-9_+-]{1,40}:
      | \{[:#.][^{}]{1,200}\}""",
    re.VERBOSE,
)
_LABEL = re.compile(r"\[[^\]\[]{0,200}\]")


class InlineReader:
    """Reads the paragraphs of one document.

    Args:
        definitions: The environment that parsing the blocks filled with link definitions.
        html: Follows the document's tags.
        deepest: How deep brackets may nest.
    """

    def __init__(self, definitions: dict[str, Any], html: HtmlReader, *, deepest: int) -> None:
        self._definitions, self._html = definitions, html
        self._parser = MarkdownIt("commonmark", {"maxNesting": deepest}).enable("strikethrough")
        self._parser.disable("fragments_join")  # it would merge the tokens of emphasis marks with their neighbours
        rules = self._parser.inline.ruler
        rules.after("text", "extension", _extension)
        for name, rule in zip(rules.get_active_rules(), rules.getRules(""), strict=True):
            if name not in ("text", "newline", "entity"):
                rules.at(name, self._watched(name, rule))

    def passage(self, content: str, places: list[int]) -> Passage:
        """The prose of a paragraph's `content`, whose characters stand at `places` in the document."""
        self._content = content
        self._readings: list[tuple[int, int, str]] = []  # the start and end of some markup, and what it reads as
        self._marks: list[tuple[int, int, Token]] = []  # signs that may turn out to be emphasis
        self._code_start = 0 if self._html.elements.in_code else None
        self._parser.inline.parse(content, self._parser, self._definitions, [])
        if self._code_start is not None:
            self._readings.append((self._code_start, len(content), OBJECT))
        emphasis = [(start, end, "") for start, end, token in self._marks if token.type != "text" or not token.content]
        passage: Passage = []
        done = 0
        for start, end, reading in sorted(self._readings + emphasis, key=lambda span: (span[0], -span[1])):
            if start >= done:  # or else it lies inside the one before
                passage += _verbatim(places, done, start)
                if reading:
                    passage.append((places[start], places[end - 1] + 1, reading))
            done = max(done, end)
        return passage + _verbatim(places, done, len(content))

    def _watched(self, name: str, rule: Rule) -> Rule:
        def watched(state: StateInline, silent: bool) -> bool:
            start, token_count = state.pos, len(state.tokens)
            if state.pending:  # the plain text before the match will become a token first
                token_count += 1
            is_match = rule(state, silent)
            if is_match and not silent and state.src is self._content:
                self._note(name, state, start, state.tokens[token_count:])
            return is_match

        return watched

    def _note(self, name: str, state: StateInline, start: int, tokens: list[Token]) -> None:
        """Notes how to read what a rule has just matched, from `start`, and turned into `tokens`."""
        end = state.pos
        if name in ("emphasis", "strikethrough"):
            for token in tokens:
                self._marks.append((start, start + len(token.content), token))
                start += len(token.content)
        elif name == "escape":
            escapes_a_sign = bool(tokens) and tokens[0].content != state.src[start:end]
            self._readings.append((start, start + 1, "" if escapes_a_sign else "\\"))
        elif name in ("link", "image"):
            self._note_link(state, start, is_image=name == "image")
        elif name == "html_inline":
            self._note_tag(start, end)
        elif state.src.startswith("[^", start):  # a footnote's sign is no part of the word before it
            self._readings.append((start, end, WORD_BREAK))
        elif tokens or name == "extension":  # backticks that open no code give no token
            self._readings.append((start, end, OBJECT))

    def _note_link(self, state: StateInline, start: int, *, is_image: bool) -> None:
        end = state.pos
        text_start = start + len("![" if is_image else "[")
        text_end = self._parser.helpers.parseLinkLabel(state, text_start - 1)
        text = state.src[text_start:text_end]
        is_own_label = state.src[text_end:end] in ("]", "][]")
        if is_own_label or (is_image and not text.replace(" ", "").isalpha()):
            self._readings.append((start, end, OBJECT))
        else:
            self._readings += [(start, text_start, ""), (text_end, end, "")]

    def _note_tag(self, start: int, end: int) -> None:
        self._html.passages(self._content, start, end)
        if self._html.elements.in_code and self._code_start is None:
            self._code_start = start
        elif not self._html.elements.in_code and self._code_start is not None:
            self._readings.append((self._code_start, end, OBJECT))
            self._code_start = None
        else:
            self._readings.append((start, end, "" if self._html.was_inline else WORD_BREAK))


def _extension(state: StateInline, silent: bool) -> bool:
    """Also takes the label of a link that is defined in another file."""
    found = _EXTENSION.match(state.src, state.pos, state.posMax)
    if not found and state.pos and state.src[state.pos - 1] == "]":
        found = _LABEL.match(state.src, state.pos, state.posMax)
    if found:
        state.pos = found.end()
    return found is not None


def _verbatim(places: list[int], start: int, end: int) -> Passage:
    """The characters from `start` to `end` of a paragraph, as runs that are unbroken in the document."""
    passage: Passage = []
    for place in places[start:end]:
        if passage and passage[-1][1] == place:
            passage[-1] = passage[-1][0], place + 1
        elif place >= 0:
            passage.append((place, place + 1))
    return passage
