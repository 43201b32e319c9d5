# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Picks runs of tokens, and describes what stands around them."""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport floats, indices, int_array, ints, matrix, octets, size_of, zeros
from ghmm.kernels.marks cimport ANY_CAPITAL, BOUNDARY, CROWDED, EDITABLE, HUMP, INNER_CAPITAL, JOINS_PREVIOUS, NUMBERED
from ghmm.kernels.rows cimport Rows, Strings
from ghmm.kernels.vocabulary cimport KNOWN, Vocabulary

cdef enum:
    RARE = -12  # the log probability that `SURROUNDING_COLUMNS` states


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


cdef struct Tally:
    float words, unknown, odd, rarity


cdef inline Tally tally_of(int32_t mark, uint8_t status, float log_prob) noexcept nogil:
    cdef bint is_unknown = (mark & (EDITABLE | ANY_CAPITAL) == EDITABLE) & (status & KNOWN == 0)
    cdef bint is_rare = (mark & EDITABLE != 0) & (log_prob < RARE) & (not is_unknown)
    return Tally(mark & EDITABLE, is_unknown, mark & (INNER_CAPITAL | NUMBERED | CROWDED) != 0, is_rare)


cdef inline void add(Tally* total, Tally part, float sign) noexcept nogil:
    total.words += sign * part.words
    total.unknown += sign * part.unknown
    total.odd += sign * part.odd
    total.rarity += sign * part.rarity


def surroundings(cnp.ndarray marks, cnp.ndarray statuses, cnp.ndarray log_probs, cnp.ndarray starts, cnp.ndarray spans):
    """For each run, the columns that `ghmm.lattice.states.SURROUNDING_COLUMNS` names."""
    cdef Py_ssize_t i, first, last, inner, count = size_of(starts), token_count = size_of(marks)
    cdef const int32_t* mark = ints(marks, -1)
    cdef const uint8_t* status = octets(statuses, token_count)
    cdef const float* log_prob = floats(log_probs, token_count)
    cdef const int32_t* start = indices(starts, count, token_count)
    cdef const int32_t* span = indices(spans, count, token_count + 1)
    cdef cnp.ndarray result = matrix(count, 11, cnp.NPY_FLOAT32)
    cdef float* out = floats(result, -1)
    cdef vector[int32_t] sentence_of = vector[int32_t](token_count)
    cdef vector[Tally] sentences
    cdef Tally others
    with nogil:
        for i in range(token_count):
            if i == 0 or mark[i - 1] & BOUNDARY:
                sentences.push_back(Tally(0, 0, 0, 0))
            sentence_of[i] = sentences.size() - 1
            add(&sentences.back(), tally_of(mark[i], status[i], log_prob[i]), 1)
        for i in range(count):
            first, last = start[i], min(start[i] + span[i] + (span[i] == 0), token_count) - 1
            others = sentences[sentence_of[first]]
            out[0], out[1], out[2], out[3], out[4] = mark[first], mark[last], BOUNDARY, BOUNDARY, others.words
            if first:
                out[2] = mark[first - 1]
            if last + 1 < token_count:
                out[3] = mark[last + 1]
            for inner in range(first, last + 1):
                add(&others, tally_of(mark[inner], status[inner], log_prob[inner]), -1)
            out[5], out[6], out[7] = others.unknown, others.unknown / max(out[4], 1), mark[first] // HUMP
            out[8], out[9], out[10] = others.odd, others.rarity, others.rarity / max(out[4], 1)
            out += 11
    return result
