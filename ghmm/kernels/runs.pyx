# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Picks runs of tokens, and describes what stands around them."""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport floats, indices, int_array, ints, matrix, octets, size_of, zeros
from ghmm.kernels.marks cimport ANY_CAPITAL, BOUNDARY, EDITABLE, HUMP, JOINS_PREVIOUS
from ghmm.kernels.rows cimport Rows, Strings
from ghmm.kernels.words cimport KNOWN, Vocabulary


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


def surroundings(cnp.ndarray marks, cnp.ndarray statuses, cnp.ndarray starts, cnp.ndarray spans):
    """For each run, the columns that `ghmm.lattice.states.SURROUNDING_COLUMNS` names."""
    cdef Py_ssize_t i, first, last, count = size_of(starts), token_count = size_of(marks)
    cdef const int32_t* mark = ints(marks, -1)
    cdef const uint8_t* status = octets(statuses, token_count)
    cdef const int32_t* start = indices(starts, count, token_count)
    cdef const int32_t* span = indices(spans, count, token_count + 1)
    cdef cnp.ndarray result = matrix(count, 8, cnp.NPY_FLOAT32)
    cdef float* out = floats(result, -1)
    cdef vector[int32_t] sentence_of, words = vector[int32_t](1), unknown = vector[int32_t](1), is_unknown
    with nogil:
        for i in range(token_count):
            is_unknown.push_back((mark[i] & (EDITABLE | ANY_CAPITAL) == EDITABLE) & (status[i] & KNOWN == 0))
            sentence_of.push_back(words.size() - 1)
            words[sentence_of[i]] += mark[i] & EDITABLE
            unknown[sentence_of[i]] += is_unknown[i]
            if mark[i] & BOUNDARY:
                words.push_back(0)
                unknown.push_back(0)
        for i in range(count):
            first, last = start[i], min(start[i] + span[i] + (span[i] == 0), token_count) - 1
            out[0], out[1] = mark[first], mark[last]
            out[2], out[3] = <int>mark[first - 1] if first else BOUNDARY, <int>mark[last + 1] if last + 1 < token_count else BOUNDARY
            out[4], out[5] = words[sentence_of[first]], unknown[sentence_of[first]]
            for last in range(first, last + 1):
                out[5] -= is_unknown[last]
            out[6] = out[5] / max(out[4], 1)
            out[7] = mark[first] // HUMP
            out += 8
    return result
