# distutils: language = c++
# cython: auto_pickle = False
"""Cuts texts at white space into chunks, and strings the chunks' tokens together into sentences."""

cimport numpy  # sets up the C interface that `int_array` uses
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport int_array
from ghmm.kernels.marks cimport (
    AFTER_HYPHEN, AFTER_PUNCTUATION, BEFORE_PUNCTUATION, BOUNDARY, CAPITAL, CASED_LINE, EDITABLE, JOINS_PREVIOUS, OPENS,
    WORD,
)

cdef enum:
    NOT_JOINED = ~(JOINS_PREVIOUS | AFTER_HYPHEN)
    SHORT_WORD = 5  # characters; `read_chunk` decides whether the full stop of one this short ends a sentence


cdef inline bint ends_chunk(Py_UCS4 character):
    return character.isspace() or character in "<`"


cdef inline bint ends_line(Py_UCS4 character):
    return character in "\n\r\v\f\x1c\x1d\x1e\x85\u2028\u2029"


cdef class Scanner:
    """See `ghmm.text.tokens.Tokenizer`, which supplies the arguments.

    Args:
        read_chunk: From a chunk to its tokens and the marks that it passes on; see `ghmm.text.chunks.ChunkReader`.
        plain_characters: The ASCII letters, commas and full stops that no text rule treats specially. Most chunks are
            a word of them, perhaps with a first capital and one closing sign; those need no call of `read_chunk`.
        longest_word: The most letters in such a word.
        match_markup: `(text, offset)` to the match of a tag or a code span, in which nothing is a token, or None.
        match_broken_line: Likewise for a line end that a word goes on over. None if no word does.
        boundary_key: The key of the token that closes a sentence.
    """

    cdef object read_chunk, match_markup, match_broken_line
    cdef str boundary_key
    cdef bint is_plain[128]
    cdef Py_ssize_t longest_word

    def __init__(self, read_chunk, str plain_characters not None, Py_ssize_t longest_word, match_markup,
                 match_broken_line, str boundary_key not None):
        self.read_chunk, self.match_markup, self.match_broken_line = read_chunk, match_markup, match_broken_line
        self.longest_word, self.boundary_key = longest_word, boundary_key
        for code in range(128):
            self.is_plain[code] = chr(code) in plain_characters

    def __call__(self, texts):
        """The keys, starts, ends, marks and text offsets of `ghmm.text.tokens.Tokens`."""
        cdef TokenRow row = TokenRow()
        cdef vector[int32_t] text_offsets = vector[int32_t](1, 0)
        for text in texts:
            self.scan(text if type(text) is str else str.__str__(text), row)
            text_offsets.push_back(row.marks.size())
        return row.keys, row.starts, row.ends, int_array(row.marks), int_array(text_offsets)

    cdef int scan(self, str text, TokenRow row) except -1:
        cdef Py_ssize_t start = 0, end, line_start = 0, line_first_token = row.marks.size()
        cdef int32_t pending = OPENS  # the marks that the next token may inherit from the text before it
        cdef Py_UCS4 character
        while start < len(text):
            character, end = text[start], start + 1
            if character == " ":
                pass
            elif not ends_chunk(character):
                end = self.chunk_end(text, start)
                pending = self.add_chunk(text, start, end, pending, row)
            elif ends_line(character):
                row.mark_cased(text[line_start:start], line_first_token)
                if not pending & OPENS:
                    row.add(self.boundary_key, start, start, BOUNDARY)
                line_start, line_first_token, pending = start, row.marks.size(), OPENS
            else:
                if character in "<`" and (markup := self.match_markup(text, start)):
                    end = markup.end()
                pending = pending & NOT_JOINED | AFTER_PUNCTUATION
            start = end
        row.mark_cased(text[line_start:], line_first_token)
        if not pending & OPENS or <Py_ssize_t>row.marks.size() == line_first_token:
            row.add(self.boundary_key, start, start, BOUNDARY)
        return 0

    cdef Py_ssize_t chunk_end(self, str text, Py_ssize_t end) except -1:
        while True:
            while end < len(text) and not ends_chunk(text[end]):
                end += 1
            if self.match_broken_line is None or text[end - 1] not in "-\u2010\u2011\u00ad":
                return end
            line_end = self.match_broken_line(text, end)
            if line_end is None:
                return end
            end = line_end.end()

    cdef bint is_plain_word(self, str text, Py_ssize_t start, Py_ssize_t end):
        cdef Py_ssize_t place
        cdef Py_UCS4 character
        for place in range(start, end):
            character = text[place]
            if not (("a" <= character <= "z" or (place == start and "A" <= character <= "Z"))
                    and self.is_plain[<int>character]):
                return False
        return 0 < end - start <= self.longest_word

    cdef int32_t add_chunk(self, str text, Py_ssize_t start, Py_ssize_t end, int32_t pending, TokenRow row) except -1:
        """Adds the tokens of `text[start:end]`, and gives the marks that are pending after it."""
        cdef int32_t marks, inherits, passed_on
        cdef Py_ssize_t token_start, token_end
        cdef Py_UCS4 last = text[end - 1]
        cdef bint has_sign = last in ",." and self.is_plain[<int>last], has_capital = text[start] <= "Z"
        cdef bint may_be_title = last == "." and has_capital and end - start <= SHORT_WORD  # "Mr."
        if not may_be_title and self.is_plain_word(text, start, end - has_sign):
            key = text[start : end - has_sign]
            marks = EDITABLE | WORD | CAPITAL * has_capital | BEFORE_PUNCTUATION * has_sign
            row.add(key.lower() if has_capital else key, start, end - has_sign, marks | pending)
            if last == ".":
                row.add(self.boundary_key, end, end, BOUNDARY)
            return OPENS if last == "." else AFTER_PUNCTUATION if has_sign else JOINS_PREVIOUS
        tokens, passed_on = self.read_chunk(text[start:end])
        for token in tokens:
            key, token_start, token_end, marks, inherits = token
            row.add(key, start + token_start, start + token_end, marks | pending & inherits)
            pending = 0
        if pending & OPENS:  # punctuation before a sentence's first token
            return pending
        if passed_on & AFTER_HYPHEN:
            passed_on = after_hyphen(passed_on, text[end : end + 3])
        if passed_on & OPENS:
            row.add(self.boundary_key, end, end, BOUNDARY)
        return passed_on


cdef int32_t after_hyphen(int32_t passed_on, str following) except -1:
    """A sign may break a word only before a space and a small letter or, unless it ends sentences, two capitals."""
    if following[:1] == " " and (following[1:2].islower() or (following[1:].isupper() and not passed_on & OPENS)):
        return passed_on & ~OPENS | AFTER_PUNCTUATION
    return passed_on & NOT_JOINED


cdef class TokenRow:
    """The tokens found so far."""

    cdef list keys, starts, ends
    cdef vector[int32_t] marks

    def __cinit__(self):
        self.keys, self.starts, self.ends = [], [], []

    cdef int add(self, key, Py_ssize_t start, Py_ssize_t end, int32_t marks) except -1:
        self.keys.append(key)
        self.starts.append(start)
        self.ends.append(end)
        self.marks.push_back(marks)
        return 0

    cdef int mark_cased(self, str line, size_t first_token) except -1:
        """Capitals are evidence only in a line that has both cases."""
        cdef size_t token
        if not line.islower() and not line.isupper():
            for token in range(first_token, self.marks.size()):
                self.marks[token] |= CASED_LINE
        return 0
