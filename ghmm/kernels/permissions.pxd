# Which tokens a candidate may replace, and with which words.
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ghmm.kernels.marks cimport AFTER_HYPHEN, EDITABLE, IN_PHRASE, JOINS_PREVIOUS, NUMBERED, WORD, WORD_LIKE
from ghmm.kernels.vocabulary cimport BARRED, PINNED, Vocabulary


cdef inline bint only_adds_spaces(Vocabulary vocabulary, int32_t typed, const int32_t* words, int count) noexcept nogil:
    """Whether the `count` `words`, none of them barred, spell the token `typed`, which is not pinned."""
    cdef vector[int32_t] typed_letters, letters
    cdef int i
    vocabulary.append(typed, typed_letters)
    for i in range(count):
        if vocabulary.status(words[i]) & BARRED:
            return False
        vocabulary.append(words[i], letters)
    return letters == typed_letters and not vocabulary.status(typed) & PINNED


cdef inline bint is_allowed(Vocabulary vocabulary, const int32_t* tokens, const int32_t* marks, int span,
                            const int32_t* words, int count) noexcept nogil:
    """Whether the first `span` of `tokens`, with their `marks`, may become the `count` `words`."""
    cdef int i, pinned = 0
    if span == 1 and marks[0] & (NUMBERED | IN_PHRASE | EDITABLE) == NUMBERED:
        return count > 1 and only_adds_spaces(vocabulary, tokens[0], words, count)
    if count > 1 and marks[0] & (NUMBERED | WORD) == NUMBERED | WORD:
        return False  # the word of "iphoen15" stays one word
    for i in range(span):
        if not marks[i] & (JOINS_PREVIOUS if i else EDITABLE):
            return False
        if i and count > 1 and marks[i] & AFTER_HYPHEN:
            return False
        pinned += marks[i] & IN_PHRASE != 0 or vocabulary.status(tokens[i]) & PINNED != 0
    for i in range(count):
        if vocabulary.status(words[i]) & BARRED:
            return False
        if count == span and words[i] == tokens[i]:
            return False  # nothing changes, or a transfer that an in-word state already covers
    return pinned < span


cdef inline bint is_allowed_protected(Vocabulary vocabulary, const int32_t* tokens, const int32_t* marks, int span,
                                      const int32_t* words, int count) noexcept nogil:
    """Like `is_allowed`, for a generator that may also replace one code or one word in another script."""
    cdef int32_t as_editable = marks[0] | EDITABLE
    if span == 1 and marks[0] & WORD_LIKE:
        return is_allowed(vocabulary, tokens, &as_editable, 1, words, count)
    return is_allowed(vocabulary, tokens, marks, span, words, count)
