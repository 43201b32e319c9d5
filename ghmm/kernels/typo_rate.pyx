# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Estimates how noisy each text is. Column 0 of every result is for wrong letters, and column 1 for wrong spaces."""

cimport numpy as cnp
from libc.math cimport exp, log
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport doubles, floats, indices, ints, matrix, size_of
from ghmm.kernels.marks cimport EDITABLE

cdef enum:  # ghmm.lattice.states.KINDS: this kind and those after it change spaces
    SPLIT = 3

cdef double MAX_LOG_ODDS = 50


def expected_errors(cnp.ndarray starts, cnp.ndarray spans, cnp.ndarray kinds, cnp.ndarray scores,
                    cnp.ndarray kept_scores, double temperature):
    """The expected number of errors in each token, shape (tokens, 2), from emission scores alone.

    A change has odds = exp((its score - the scores of keeping its tokens) / temperature). At each token that it reads
    it adds odds / (1 + the odds of all changes that read the token) / span, so a merge counts as one error.
    """
    cdef Py_ssize_t i, token, end, count = size_of(starts), token_count = size_of(kept_scores)
    cdef const int32_t* start = indices(starts, count, token_count)
    cdef const int32_t* span = indices(spans, count, token_count + 1)
    cdef const int32_t* kind = ints(kinds, count)
    cdef const double* score = doubles(scores, count)
    cdef const double* kept = doubles(kept_scores, -1)
    cdef cnp.ndarray result = matrix(token_count, 2, cnp.NPY_FLOAT64)
    cdef double* errors = doubles(result, -1)
    cdef vector[double] total = vector[double](token_count, 1)
    cdef double lead, odds
    with nogil:
        for i in range(count):
            lead, end = score[i], min(start[i] + span[i], token_count)
            for token in range(start[i], end):
                lead -= kept[token]
            odds = exp(min(lead / temperature, MAX_LOG_ODDS))
            for token in range(start[i], end):
                total[token] += odds
                errors[2 * token + (kind[i] >= SPLIT)] += odds / span[i]
        for i in range(2 * token_count):
            errors[i] /= total[i >> 1]
    return result


def log_odds_ratios(cnp.ndarray errors, cnp.ndarray marks, cnp.ndarray text_offsets, cnp.ndarray starts,
                    cnp.ndarray spans, double base_rate, double prior_words, double min_rate):
    """logit(rate) - logit(base_rate) for each change, shape (changes, 2).

    rate = max(min_rate, (errors + prior_words * base_rate) / (words + prior_words)), over the editable tokens of the
    change's text that it does not read.
    """
    cdef Py_ssize_t i, token, column, text, count = size_of(starts), token_count = size_of(marks)
    cdef Py_ssize_t text_count = max(size_of(text_offsets) - 1, 0)
    cdef const double* error = doubles(errors, 2 * token_count)
    cdef const int32_t* mark = ints(marks, -1)
    cdef const int32_t* offset = indices(text_offsets, -1, token_count + 1)
    cdef const int32_t* start = indices(starts, count, token_count)
    cdef const int32_t* span = indices(spans, count, token_count + 1)
    cdef cnp.ndarray result = matrix(count, 2, cnp.NPY_FLOAT32)
    cdef float* out = floats(result, -1)
    cdef vector[int32_t] text_of = vector[int32_t](token_count)
    cdef vector[double] totals = vector[double](3 * text_count + 3)  # by text: letter errors, space errors, words
    cdef double[3] others
    cdef double rate, base_odds = base_rate / (1 - base_rate)
    with nogil:
        for text in range(text_count):
            for token in range(offset[text], offset[text + 1]):
                text_of[token] = text
                add_token(&totals[3 * text], error + 2 * token, mark[token], 1)
        for i in range(count):
            if i and start[i] == start[i - 1] and span[i] == span[i - 1]:
                out[2 * i], out[2 * i + 1] = out[2 * i - 2], out[2 * i - 1]
                continue
            for column in range(3):
                others[column] = totals[3 * text_of[start[i]] + column]
            for token in range(start[i], min(start[i] + span[i], token_count)):
                add_token(others, error + 2 * token, mark[token], -1)
            for column in range(2 if others[2] > 0 else 0):
                rate = max(min_rate, (others[column] + prior_words * base_rate) / (others[2] + prior_words))
                out[2 * i + column] = log(rate / (1 - rate) / base_odds)
    return result


cdef inline void add_token(double* totals, const double* errors, int32_t mark, double sign) noexcept nogil:
    if mark & EDITABLE:
        totals[0] += sign * errors[0]
        totals[1] += sign * errors[1]
        totals[2] += sign
