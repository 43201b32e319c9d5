# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Gathers candidates into states, weighs their features and prunes them."""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t
from libcpp.algorithm cimport equal, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport doubles, floats, indices, int_array, ints, matrix, size_of, zeros
from ghmm.kernels.ngrams cimport NgramIndex
from ghmm.kernels.rows cimport Rows
from ghmm.kernels.words cimport BARRED, KNOWN, Vocabulary

cdef enum:  # ghmm.lattice.states.KINDS
    KEEP, NON_WORD, REAL_WORD, SPLIT, MERGE, TRANSFER

cdef enum:  # ghmm.text.marks.Mark
    EDITABLE = 1
    JOINS_PREVIOUS = 2
    PINNED = 4096


class BadProposal(Exception):
    """Its arguments are the index of the generator and the error that its arrays caused."""


cdef struct Proposal:
    const int32_t* words
    int32_t count, start, span, sources


cdef float bigram_gains(NgramIndex model, int32_t previous, const int32_t* words, int count, int32_t following) noexcept nogil:
    cdef float total = 0
    cdef bint seen
    cdef int i
    for i in range(count):
        total += model.bigram_gain(previous, words[i], &seen)
        previous = words[i]
    return total + model.bigram_gain(previous, following, &seen)


cdef bint is_allowed(Vocabulary vocabulary, const Proposal* state, const int32_t* token, const int32_t* mark) noexcept nogil:
    cdef int i, pinned = 0
    for i in range(state.span):
        if not mark[state.start + i] & (JOINS_PREVIOUS if i else EDITABLE):
            return False
        pinned += mark[state.start + i] & PINNED != 0
    for i in range(state.count):
        if vocabulary.status(state.words[i]) & BARRED:
            return False
        if state.count == state.span and state.words[i] == token[state.start + i]:
            return False  # nothing changes, or a transfer that an in-word state already covers
    return pinned < state.span


def gather(Vocabulary vocabulary not None, cnp.ndarray tokens, cnp.ndarray marks, list proposals, list models,
           list token_gains):
    """The allowed and distinct candidates in order of their start: (starts, spans, kinds, sources, phrases).

    A proposal is (generator index, starts, spans, phrases, least gain). A candidate's gain is what it adds to the log
    probability of the typed text under whichever bigram model favours it most. The last token is a boundary.
    """
    cdef Py_ssize_t i, other, token_count = size_of(tokens)
    cdef const int32_t* token = indices(tokens, -1, vocabulary.count())
    cdef const int32_t* mark = ints(marks, token_count)
    cdef const int32_t* start
    cdef const int32_t* span
    cdef vector[void*] model
    cdef vector[float*] typed_gain
    cdef vector[Proposal] passed
    cdef vector[pair[int32_t, int32_t]] order
    cdef Proposal state
    cdef Rows phrases
    cdef int32_t source, j
    cdef size_t m
    cdef float least, unigram, gain
    for index, gains in zip(models, token_gains, strict=True):
        model.push_back(<void*><NgramIndex?>index)
        typed_gain.push_back(floats(gains, token_count))
    for source, starts, spans, rows, least_gain in proposals:
        try:
            phrases, least = <Rows?>rows, least_gain
            start, span = indices(starts, phrases.count, token_count), indices(spans, phrases.count, token_count + 1)
            indices(phrases.values, -1, vocabulary.count())
            for i in range(phrases.count):
                j = phrases.at[i + 1] - phrases.at[i]
                if min(j, span[i]) != 1 and not j == span[i] == 2:
                    raise ValueError(f"no state type turns {span[i]} tokens into {j} words")
        except (TypeError, ValueError, IndexError) as error:
            raise BadProposal(source, error) from error
        with nogil:
            for i in range(phrases.count):
                state = Proposal(phrases.data + phrases.at[i], phrases.at[i + 1] - phrases.at[i], start[i], span[i], 1 << source)
                if state.start + state.span >= token_count or not is_allowed(vocabulary, &state, token, mark):
                    continue
                unigram = 0
                for j in range(state.count):
                    unigram += vocabulary.log_prob(state.words[j])
                for j in range(state.start, state.start + state.span):
                    unigram -= vocabulary.log_prob(token[j])
                gain = unigram if model.empty() else -INFINITY
                for m in range(model.size() if least > -INFINITY else 0):
                    gain = unigram + bigram_gains(<NgramIndex>model[m], token[state.start - 1] if state.start else 0,
                                                  state.words, state.count, token[state.start + state.span])
                    for j in range(state.start, state.start + state.span + 1):
                        gain -= typed_gain[m][j]
                    if gain >= least:
                        break
                if gain >= least:
                    order.push_back(pair[int32_t, int32_t](state.start, passed.size()))
                    passed.push_back(state)

    cdef vector[int32_t] out_starts, out_spans, kinds, sources, ends, words
    cdef Py_ssize_t column = 0
    with nogil:
        sort(order.begin(), order.end())
        for m in range(order.size()):
            state = passed[order[m].second]
            if out_starts.size() and out_starts.back() != state.start:
                column = out_starts.size()
            for other in range(column, <Py_ssize_t>out_starts.size()):
                j = ends[other - 1] if other else 0
                if (out_spans[other] == state.span and ends[other] - j == state.count
                        and equal(state.words, state.words + state.count, words.data() + j)):
                    sources[other] |= state.sources
                    break
            else:
                out_starts.push_back(state.start)
                out_spans.push_back(state.span)
                sources.push_back(state.sources)
                words.insert(words.end(), state.words, state.words + state.count)
                ends.push_back(words.size())
                if state.span > 1:
                    kinds.push_back(MERGE if state.count == 1 else TRANSFER)
                elif state.count > 1:
                    kinds.push_back(SPLIT)
                else:
                    kinds.push_back(REAL_WORD if vocabulary.status(token[state.start]) & KNOWN else NON_WORD)
    return (int_array(out_starts), int_array(out_spans), int_array(kinds), int_array(sources),
            (<Rows>Rows.__new__(Rows)).fill(ends, words))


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


def ramps(list blocks, cnp.ndarray sources, cnp.ndarray lows, cnp.ndarray highs, cnp.ndarray scales):
    """Column c is `(clip(raw[:, sources[c]], lows[c], highs[c]) - lows[c]) * scales[c]`, `raw` being the blocks
    side by side. Where `lows[c]` is -inf, it is not subtracted.
    """
    cdef Py_ssize_t row, column, count = len(blocks[0]), columns = size_of(sources), width = 0
    cdef vector[float*] data
    cdef vector[Py_ssize_t] widths
    cdef vector[float] raw, picked, zero
    cdef size_t block
    for array in blocks:
        widths.push_back(array.shape[1] if array.ndim > 1 else 1)
        data.push_back(floats(array, count * widths.back()))
        width += widths.back()
    cdef const int32_t* source = indices(sources, -1, width)
    cdef const float* low = floats(lows, columns)
    cdef const float* high = floats(highs, columns)
    cdef const float* scale = floats(scales, columns)
    cdef cnp.ndarray result = matrix(count, columns, cnp.NPY_FLOAT32)
    cdef float* out = floats(result, -1)
    with nogil:
        for column in range(columns):
            zero.push_back(0 if low[column] == -INFINITY else low[column])
        for row in range(count):
            raw.clear()
            for block in range(data.size()):
                raw.insert(raw.end(), data[block] + row * widths[block], data[block] + (row + 1) * widths[block])
            for column in range(columns):
                out[column] = raw[source[column]]
            for column in range(columns):
                out[column] = (min(max(out[column], low[column]), high[column]) - zero[column]) * scale[column]
            out += columns
    return result


def weigh(cnp.ndarray values, cnp.ndarray weights, cnp.ndarray kinds, cnp.ndarray scores):
    """Adds `values[i] @ weights[kinds[i]]` to `scores[i]`; gives whether every such product is finite.

    The order of the additions is fixed, so a text's score does not depend on its batch or on a BLAS library.
    """
    cdef Py_ssize_t row, column, count = size_of(scores), columns = weights.shape[1]
    cdef const float* value = floats(values, count * columns)
    cdef const double* table = doubles(weights, -1)
    cdef const double* weight = table
    cdef const int32_t* kind = <int32_t*>NULL if kinds is None else indices(kinds, count, weights.shape[0])
    cdef double* score = doubles(scores, -1)
    cdef double a, b, c, d, check = 0
    with nogil:
        for row in range(count):
            if kind != NULL:
                weight = table + kind[row] * columns
            a = b = c = d = 0
            for column in range(0, columns - 3, 4):
                a += value[column] * weight[column]
                b += value[column + 1] * weight[column + 1]
                c += value[column + 2] * weight[column + 2]
                d += value[column + 3] * weight[column + 3]
            for column in range(columns - columns % 4, columns):
                a += value[column] * weight[column]
            a = (a + b) + (c + d)
            score[row] += a
            check += a - a
            value += columns
    return check == 0


def accumulate(cnp.ndarray values, cnp.ndarray amounts, cnp.ndarray kinds, cnp.ndarray totals):
    """Adds `amounts[i] * values[i]` to `totals[kinds[i]]`: the gradient of `weigh`."""
    cdef Py_ssize_t row, column, count = size_of(amounts), columns = totals.shape[1]
    cdef const float* value = floats(values, count * columns)
    cdef const double* amount = doubles(amounts, -1)
    cdef const int32_t* kind = <int32_t*>NULL if kinds is None else indices(kinds, count, totals.shape[0])
    cdef double* table = doubles(totals, -1)
    cdef double* total
    cdef double factor
    with nogil:
        for row in range(count):
            total, factor = table + (kind[row] * columns if kind != NULL else 0), amount[row]
            for column in range(columns if factor != 0 else 0):
                total[column] += factor * value[row * columns + column]


def prune(cnp.ndarray starts, cnp.ndarray spans, cnp.ndarray scores, cnp.ndarray kept_scores, double beam, Py_ssize_t width):
    """The indices of each column's best `width` changes that trail keeping their tokens by no more than `beam`."""
    cdef Py_ssize_t i, j, count = size_of(starts), token_count = size_of(kept_scores)
    cdef const int32_t* start = indices(starts, count, token_count)
    cdef const int32_t* span = indices(spans, count, token_count + 1)
    cdef const double* score = doubles(scores, count)
    cdef const double* kept = doubles(kept_scores, -1)
    cdef vector[pair[double, int32_t]] column
    cdef vector[int32_t] chosen
    cdef double deficit
    with nogil:
        for i in range(count):
            deficit = -score[i]
            for j in range(start[i], min(start[i] + span[i], token_count)):
                deficit += kept[j]
            if deficit <= beam:
                column.push_back(pair[double, int32_t](deficit, i))
            if i + 1 == count or start[i + 1] != start[i]:
                sort(column.begin(), column.end())
                for j in range(min(<Py_ssize_t>column.size(), width)):
                    chosen.push_back(column[j].second)
                column.clear()
    return int_array(chosen)
