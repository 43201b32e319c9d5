# Which tokens a candidate may replace, and with which words.
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ghmm.kernels.marks cimport EDITABLE, IN_PHRASE, JOINS_PREVIOUS, NUMBERED
from ghmm.kernels.vocabulary cimport BARRED, PINNED, Vocabulary


cdef inline bint only_adds_spaces(Vocabulary vocabulary, int32_t typed, const int32_t* words, int count) noexcept nogil:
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
    if span == 1 and marks[0] & (NUMBERED | IN_PHRASE) == NUMBERED:
        return count > 1 and only_adds_spaces(vocabulary, tokens[0], words, count)
    for i in range(span):
        if not marks[i] & (JOINS_PREVIOUS if i else EDITABLE):
            return False
        pinned += marks[i] & IN_PHRASE != 0 or vocabulary.status(tokens[i]) & PINNED != 0
    for i in range(count):
        if vocabulary.status(words[i]) & BARRED:
            return False
        if count == span and words[i] == tokens[i]:
            return False  # nothing changes, or a transfer that an in-word state already covers
    return pinned < span
