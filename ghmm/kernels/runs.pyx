# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Picks runs of tokens, and describes what stands around them."""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport float_records, floats, indices, int_array, ints, octets, size_of, zeros
from ghmm.kernels.marks cimport ANY_CAPITAL, BOUNDARY, CROWDED, EDITABLE, HUMP, INNER_CAPITAL, JOINS_PREVIOUS, NUMBERED
from ghmm.kernels.rows cimport Rows, Strings
from ghmm.kernels.vocabulary cimport KNOWN, Vocabulary


def select(Vocabulary vocabulary not None, cnp.ndarray tokens, cnp.ndarray marks, list token_gains, int fewest, int most,
           int doubtful, float rare):
    """The (starts, spans, letters, log probabilities, those plus the best bigram gains) of the editable runs of
    `fewest` to `most` tokens. Unless `doubtful` is negative, it says whether a run must hold a token that is unknown
    or rarer than `rare`, or must not.
    """
    cdef Py_ssize_t start, end, i, count = size_of(tokens)
    cdef const int32_t* token = indices(tokens, -1, vocabulary.count())
    cdef const int32_t* mark = ints(marks, count)
    cdef vector[float*] gain
    cdef vector[int32_t] starts, spans, ends, letters
    cdef bint has_doubt
    cdef size_t run, model
    cdef float best, total
    for gains in token_gains:
        gain.push_back(floats(gains, count))
    with nogil:
        for start in range(count):
            has_doubt = False
            for end in range(start, min(start + most, count - 1)):
                if not mark[end] & (JOINS_PREVIOUS if end > start else EDITABLE):
                    break
                has_doubt |= not vocabulary.status(token[end]) & KNOWN or vocabulary.log_prob(token[end]) < rare
                if end - start + 1 >= fewest and (doubtful < 0 or has_doubt == doubtful):
                    starts.push_back(start)
                    spans.push_back(end - start + 1)
                    for i in range(start, end + 1):
                        vocabulary.append(token[i], letters)
                    ends.push_back(letters.size())
    cdef cnp.ndarray log_probs = zeros(starts.size(), cnp.NPY_FLOAT32), fitted = zeros(starts.size(), cnp.NPY_FLOAT32)
    cdef float* alone = floats(log_probs, -1)
    cdef float* in_place = floats(fitted, -1)
    with nogil:
        for run in range(starts.size()):
            start, end, best = starts[run], starts[run] + spans[run], -INFINITY if gain.size() else 0
            for i in range(start, end):
                alone[run] += vocabulary.log_prob(token[i])
            for model in range(gain.size()):
                total = 0
                for i in range(start, end + 1):
                    total += gain[model][i]
                best = max(best, total)
            in_place[run] = alone[run] + best
    return int_array(starts), int_array(spans), (<Rows>Strings.__new__(Strings)).fill(ends, letters), log_probs, fitted


def runs(cnp.ndarray tokens, cnp.ndarray starts, cnp.ndarray spans):
    """The rows `tokens[start:start + span]`."""
    cdef Py_ssize_t i, count = size_of(starts), token_count = size_of(tokens)
    cdef const int32_t* token = ints(tokens, -1)
    cdef const int32_t* start = indices(starts, count, token_count)
    cdef const int32_t* span = indices(spans, count, token_count + 1)
    cdef vector[int32_t] ends, words
    with nogil:
        for i in range(count):
            words.insert(words.end(), token + start[i], token + min(start[i] + span[i], token_count))
            ends.push_back(words.size())
    return (<Rows>Rows.__new__(Rows)).fill(ends, words)


cdef struct Surroundings:  # a row of `surroundings`; ghmm.components.measures describes the fields
    float first_marks, last_marks, previous_marks, next_marks, sentence_length, other_unknown, unknown_share, hump
    float other_odd, other_rare, rare_share


cdef Surroundings no_surroundings
SURROUNDING_COLUMNS = tuple(<object>no_surroundings)  # a struct converts to a dict of its fields


cdef struct TokenCounts:
    float editable, unknown, short_of_space, rare


cdef inline TokenCounts counts_of(int32_t mark, uint8_t status, float log_prob, float rare_log_prob) noexcept nogil:
    cdef bint is_unknown = (mark & (EDITABLE | ANY_CAPITAL) == EDITABLE) & (status & KNOWN == 0)
    cdef bint is_rare = (mark & EDITABLE != 0) & (log_prob < rare_log_prob) & (not is_unknown)
    return TokenCounts(mark & EDITABLE, is_unknown, mark & (INNER_CAPITAL | NUMBERED | CROWDED) != 0, is_rare)


cdef inline void add(TokenCounts* total, TokenCounts part, float sign) noexcept nogil:
    total.editable += sign * part.editable
    total.unknown += sign * part.unknown
    total.short_of_space += sign * part.short_of_space
    total.rare += sign * part.rare


def surroundings(cnp.ndarray marks, cnp.ndarray statuses, cnp.ndarray log_probs, cnp.ndarray starts, cnp.ndarray spans,
                 float rare_log_prob):
    """What stands around each run of tokens: an array of shape (runs, len(SURROUNDING_COLUMNS))."""
    cdef Py_ssize_t i, first, last, inner, count = size_of(starts), token_count = size_of(marks)
    cdef const int32_t* mark = ints(marks, -1)
    cdef const uint8_t* status = octets(statuses, token_count)
    cdef const float* log_prob = floats(log_probs, token_count)
    cdef const int32_t* start = indices(starts, count, token_count)
    cdef const int32_t* span = indices(spans, count, token_count + 1)
    cdef cnp.ndarray result = float_records(count, sizeof(Surroundings))
    cdef Surroundings* out = <Surroundings*>floats(result, -1)
    cdef vector[int32_t] sentence_of = vector[int32_t](token_count)
    cdef vector[TokenCounts] sentences
    cdef TokenCounts others
    with nogil:
        for i in range(token_count):
            if i == 0 or mark[i - 1] & BOUNDARY:
                sentences.push_back(TokenCounts(0, 0, 0, 0))
            sentence_of[i] = sentences.size() - 1
            add(&sentences.back(), counts_of(mark[i], status[i], log_prob[i], rare_log_prob), 1)
        for i in range(count):
            first, last = start[i], min(start[i] + span[i] + (span[i] == 0), token_count) - 1
            others = sentences[sentence_of[first]]
            out.first_marks, out.last_marks, out.hump = mark[first], mark[last], mark[first] // HUMP
            out.previous_marks = mark[first - 1] if first else <int32_t>BOUNDARY
            out.next_marks = mark[last + 1] if last + 1 < token_count else <int32_t>BOUNDARY
            out.sentence_length = others.editable
            for inner in range(first, last + 1):
                add(&others, counts_of(mark[inner], status[inner], log_prob[inner], rare_log_prob), -1)
            out.other_unknown, out.unknown_share = others.unknown, others.unknown / max(out.sentence_length, 1)
            out.other_rare, out.rare_share = others.rare, others.rare / max(out.sentence_length, 1)
            out.other_odd = others.short_of_space
            out += 1
    return result
