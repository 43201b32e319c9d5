"""LaTeX. Only TeX can parse it, so what is not known to be text is taken to be none."""

import re
import unicodedata
from collections.abc import Iterator

from ghmm_formats.spans import OBJECT, WORD_BREAK, Passage

# Commands whose last argument is text, by the number of arguments before it: within a sentence, and standing apart.
_INLINE = dict.fromkeys(
    "emph enquote hl mbox sout textbf textit textmd textnormal textrm textsc textsf textsl textup "
    "uline underline".split(),
    0,
) | {"colorbox": 1, "href": 1, "textcolor": 1}
_APART = dict.fromkeys(
    "abstract caption chapter footnote footnotetext framesubtitle frametitle marginpar paragraph part section "
    "subcaption subparagraph subsection subsubsection subtitle thanks title".split(),
    0,
) | {"captionof": 1, "multicolumn": 2, "multirow": 2, "parbox": 1}
# Commands that take no argument and leave no trace in a sentence.
_SWITCHES = frozenset(
    "bf bfseries centering em footnotesize huge Huge it itshape large Large LARGE noindent normalsize protect rm sc "
    "scriptsize sf small tiny".split()
)
_BREAKS = frozenset("\\ bottomrule hline item midrule newline par toprule".split())
_DEFINITIONS = frozenset("def edef gdef let newcommand providecommand renewcommand xdef".split())
_NOT_PROSE = re.compile(
    r"algorithmic|align(?:at|ed)?|array|[bB]?[vV]erbatim|[bpvV]?matrix|cases|comment|displaymath|eqnarray|equation"
    r"|filecontents|flalign|gather|lstlisting|math|minted|multline|picture|thebibliography|tikzcd|tikzpicture|alltt"
)
_ACCENTS = dict(
    zip("`'^~=u.\"rHvck", "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328", strict=True)
)
_LETTERS = {"aa": "å", "ae": "æ", "i": "ı", "l": "ł", "o": "ø", "oe": "œ", "ss": "ß"}
_LETTERS |= {name.upper(): _LETTERS[name].upper() for name in ("aa", "ae", "l", "o", "oe")}
_AFTER_WORD = re.compile(r"\w*cite\w*|l?dots|footnotemark")  # these may touch a word without being part of it
_SIGNS = {"``": "“", "''": "”", "`": "‘", "~": " ", "\\ ": " ", "\\,": " ", "\\-": "", "\\/": "", "\\@": ""}

_TOKEN = re.compile(
    r"""(?P<comment>%[^\r\n]*(?:\r\n?|\n)?[ \t]*) | (?P<paragraph>(?:\r\n?+|\n)[ \t]*(?=[\r\n])|&) | (?P<brace>[{}])
      | \\(?P<accent>[`'^~=."]|[urHvck](?![A-Za-z]))\ ?(?:\{\\?(?P<letter>[A-Za-z])\}|\\?(?P<letter2>[A-Za-z]))
      | (?P<maths>\$\$?|\\[(\[]) | (?P<sign>``|''|[`~]|\\[\ ,/@-]) | \\(?P<command>[A-Za-z@]+|.)\*?""",
    re.VERBOSE | re.DOTALL,
)
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_OPTION = re.compile(r"[ \t]*\[[^\]\[]{0,500}\]")
_OPENING = re.compile(r"[ \t]*\{")
_DEFINED_NAME = re.compile(r"\s*(?:\\[A-Za-z@]+|\\.)(?:#\d)*")
_ENVIRONMENT = re.compile(r"\s*\{(([A-Za-z]+)\*?)\}")
_MATHS_ENDS = {
    "$": re.compile(r"(?<!\\)\$|\n[ \t\r]*\n|\Z"),
    "$$": re.compile(r"\$\$|\n[ \t\r]*\n|\Z"),
    "\\(": re.compile(r"\\\)|\n[ \t\r]*\n|\Z"),
    "\\[": re.compile(r"\\\]|\n[ \t\r]*\n|\Z"),
}
_VERB = re.compile(r"([^\w\s{\[]).{0,500}?\1")


class Latex:
    """Running text, headings, captions, notes and cells are prose. Maths, comments and other arguments are not."""

    endings = (".tex", ".ltx")

    def prose(self, text: str) -> Iterator[Passage]:
        return _Reader(text).passages()


class _Reader:
    """One pass over a document."""

    def __init__(self, text: str) -> None:
        self._text, self._place = text, 0
        self._body_start = max(text.find("\\begin{document}"), 0)
        self._finished: list[Passage] = []
        self._passage: Passage = []
        # For each open brace, the passage that it interrupts, if its content stands apart.
        self._groups: list[Passage | None] = []
        self._apart_depth = 0

    def passages(self) -> Iterator[Passage]:
        while token := _TOKEN.search(self._text, self._place):
            self._add(self._place, token.start())
            self._place = token.end()
            self._read(token)
            yield from self._finished
            self._finished.clear()
        self._add(self._place, len(self._text))
        yield self._passage
        yield from filter(None, self._groups)

    def _add(self, start: int, end: int, reading: str | None = None) -> None:
        if start >= self._body_start or self._apart_depth:  # of the preamble, only such as the title is prose
            self._passage.append((start, end) if reading is None else (start, end, reading))

    def _finish_passage(self) -> None:
        self._finished.append(self._passage)
        self._passage = []

    def _read(self, token: re.Match[str]) -> None:
        start = token.start()
        if token["paragraph"]:
            self._finish_passage()
        elif token["brace"] == "{":
            self._groups.append(None)
        elif token["brace"]:
            self._close_group()
        elif token["accent"]:
            accented = (token["letter"] or token["letter2"]) + _ACCENTS[token["accent"]]
            self._add(start, self._place, unicodedata.normalize("NFC", accented))
        elif token["maths"]:
            self._skip_past(_MATHS_ENDS[token["maths"]])
            self._add(start, self._place, OBJECT)
        elif token["sign"]:
            self._add(start, self._place, _SIGNS[token["sign"]])
        elif token["command"]:
            self._command(token["command"], start)

    def _close_group(self) -> None:
        if self._groups and (interrupted := self._groups.pop()) is not None:
            self._finish_passage()
            self._passage = interrupted
            self._apart_depth -= 1

    def _command(self, name: str, start: int) -> None:
        if name in ("begin", "end"):
            self._environment(opens=name == "begin")
        elif name in _INLINE or name in _APART:
            self._text_argument(name)
        elif name in _BREAKS:
            self._finish_passage()
            self._skip(_OPTION)
        elif name in _LETTERS:
            if self._text.startswith(" ", self._place):  # it only ends the command's name
                self._place += 1
            self._add(start, self._place, _LETTERS[name])
        elif name in ("tt", "ttfamily"):
            self._skip_to_closing_brace()
            self._close_group()
            self._add(start, self._place, OBJECT)
        elif not name[0].isalpha():  # an escaped sign
            self._add(start, self._place, name)
        elif name not in _SWITCHES:
            self._other_command(name, start)

    def _other_command(self, name: str, start: int) -> None:
        """Passes a command whose arguments are no prose."""
        if name in _DEFINITIONS:
            self._skip(_DEFINED_NAME)
        is_verbatim = name == "verb" and self._skip(_VERB) is not None
        if not is_verbatim:
            self._skip_arguments()
        if name in ("lstinline", "mintinline") and not self._text.startswith(tuple(".,;:)"), self._place):
            self._skip(_VERB)
        if _AFTER_WORD.fullmatch(name) and self._text[start - 1 : start].isalpha():
            self._add(start, self._place, WORD_BREAK)
        elif name not in ("index", "label"):
            self._add(start, self._place, OBJECT)

    def _environment(self, *, opens: bool) -> None:
        self._finish_passage()
        name = self._skip(_ENVIRONMENT)
        if name and opens and _NOT_PROSE.fullmatch(name[2]):
            self._skip_past(re.compile(rf"\\end\s*\{{{re.escape(name[1])}\}}|\Z"))
        elif name and opens and name[2] not in ("document", "frame"):
            self._skip_arguments()

    def _text_argument(self, name: str) -> None:
        self._skip_arguments(most=_APART[name] if name in _APART else _INLINE[name])
        if not self._skip(_OPENING):
            return
        if name in _APART:
            self._groups.append(self._passage)
            self._passage = []
            self._apart_depth += 1
        else:
            self._groups.append(None)

    def _skip(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self._text, self._place):
            self._place = found.end()
        return found

    def _skip_past(self, pattern: re.Pattern[str]) -> None:
        found = pattern.search(self._text, self._place)
        self._place = found.end() if found else len(self._text)

    def _skip_arguments(self, most: int | None = None) -> None:
        """Passes options in brackets, and up to `most` arguments in braces."""
        count = 0
        while True:
            if self._skip(_OPTION):
                continue
            if count == most or not self._skip(_OPENING):
                return
            self._skip_to_closing_brace()
            count += 1

    def _skip_to_closing_brace(self) -> None:
        depth = 1
        for brace in _BRACE.finditer(self._text, self._place):
            if brace[0] == "{":
                depth += 1
            elif brace[0] == "}":
                depth -= 1
            if depth == 0:
                self._place = brace.end()
                return
        self._place = len(self._text)
