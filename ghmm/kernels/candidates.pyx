# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Gathers candidates into states, and prunes them."""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t
from libcpp.algorithm cimport equal, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport doubles, floats, indices, int_array, ints, prefetch, size_of, zeros
from ghmm.kernels.edits cimport edit_distance
from ghmm.kernels.ngrams cimport NgramIndex
from ghmm.kernels.permissions cimport is_allowed, is_allowed_protected
from ghmm.kernels.rows cimport Rows
from ghmm.kernels.vocabulary cimport KNOWN, Vocabulary

cdef enum:  # ghmm.lattice.states.KINDS
    KEEP, NON_WORD, REAL_WORD, SPLIT, MERGE, TRANSFER

cdef enum:
    AHEAD = 6  # words whose table entries are fetched before they are needed
    SMALL = 64  # items that a query seldom exceeds, reserved at once because growing costs more than filling


class BadProposal(Exception):
    """Its arguments are the index of the generator and the error that its arrays caused."""


cdef struct Proposal:
    const int32_t* words
    int32_t count, start, span, sources
    float estimate, margin


cdef float bigram_gains(NgramIndex model, int32_t previous, const int32_t* words, int count, int32_t following) noexcept nogil:
    cdef float total = 0
    cdef bint seen
    cdef int i
    for i in range(count):
        total += model.bigram_gain(previous, words[i], &seen)
        previous = words[i]
    return total + model.bigram_gain(previous, following, &seen)


cdef inline void fetch(Vocabulary vocabulary, const vector[void*]& models, int32_t word, int32_t sooner) noexcept nogil:
    cdef size_t i
    if word < vocabulary.index.size:
        prefetch(vocabulary.index.log_prob + word)
        prefetch(vocabulary.index.status + word)
        for i in range(models.size()):
            (<NgramIndex>models[i]).fetch(word)
            (<NgramIndex>models[i]).fetch_row(sooner)


def gather(Vocabulary vocabulary not None, cnp.ndarray tokens, cnp.ndarray marks, list proposals, list models,
           list token_gains, float edit_cost):
    """The allowed and distinct candidates in order of their start: (starts, spans, kinds, sources, phrases).

    A proposal is (generator index, candidates); see `ghmm.lattice.batch.Candidates`. The last token is a boundary.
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
    cdef vector[float] best_estimate = vector[float](token_count, -INFINITY)
    cdef vector[int32_t] typed_letters, letters, scratch
    cdef Proposal state
    cdef Rows phrases
    cdef int32_t source, j, shared_span = 0
    cdef size_t m
    cdef bint protected
    cdef float least, margin, reach, unigram, gain, best
    passed.reserve(SMALL)
    order.reserve(SMALL)
    typed_letters.reserve(SMALL)
    letters.reserve(SMALL)
    scratch.reserve(4 * SMALL)
    for index, gains in zip(models, token_gains, strict=True):
        model.push_back(<void*><NgramIndex?>index)
        typed_gain.push_back(floats(gains, token_count))
    for source, candidates in proposals:
        try:
            phrases = <Rows?>candidates.phrases
            if phrases.count == 0 == size_of(candidates.starts):
                continue
            least, margin, reach = candidates.least_gain, candidates.margin, candidates.reach
            protected = candidates.protected
            start = indices(candidates.starts, phrases.count, token_count)
            if isinstance(candidates.spans, cnp.ndarray):
                span = ints(candidates.spans, phrases.count)
            else:
                span, shared_span = <int32_t*>NULL, candidates.spans
            phrases.require_below(vocabulary.count())
            for i in range(phrases.count):
                j, other = phrases.at[i + 1] - phrases.at[i], span[i] if span != NULL else shared_span
                if min(j, other) != 1 and not j == other == 2:
                    raise ValueError(f"no state type turns {other} tokens into {j} words")
        except (TypeError, ValueError, IndexError, AttributeError, OverflowError) as error:
            raise BadProposal(source, error) from error
        with nogil:
            for i in range(phrases.count):
                if phrases.at[i] + AHEAD < phrases.at[phrases.count]:
                    fetch(vocabulary, model, phrases.data[phrases.at[i] + AHEAD], phrases.data[phrases.at[i] + AHEAD // 2])
                state = Proposal(phrases.data + phrases.at[i], phrases.at[i + 1] - phrases.at[i], start[i],
                                 span[i] if span != NULL else shared_span, 1 << source, 0, margin)
                if state.span >= token_count - state.start or not (is_allowed_protected if protected else is_allowed)(
                    vocabulary, token + state.start, mark + state.start, state.span, state.words, state.count
                ):
                    continue
                unigram = 0
                for j in range(state.count):
                    unigram += vocabulary.log_prob(state.words[j])
                for j in range(state.start, state.start + state.span):
                    unigram -= vocabulary.log_prob(token[j])
                best = unigram if model.empty() else -INFINITY
                for m in range(model.size()):
                    gain = unigram
                    for j in range(state.start, state.start + state.span + 1):
                        gain -= typed_gain[m][j]
                    if gain + reach >= least:
                        gain += bigram_gains(<NgramIndex>model[m], token[state.start - 1] if state.start else 0,
                                             state.words, state.count, token[state.start + state.span])
                        best = max(best, gain)
                if best < least:
                    continue
                if margin < INFINITY:
                    typed_letters.clear()
                    letters.clear()
                    for j in range(state.start, state.start + state.span):
                        vocabulary.append(token[j], typed_letters)
                    for j in range(state.count):
                        vocabulary.append(state.words[j], letters)
                    state.estimate = best - edit_cost * (edit_distance(typed_letters, letters, scratch) + state.count - 1)
                    best_estimate[state.start] = max(best_estimate[state.start], state.estimate)
                order.push_back(pair[int32_t, int32_t](state.start, passed.size()))
                passed.push_back(state)

    cdef vector[int32_t] out_starts, out_spans, kinds, sources, ends, words
    cdef Py_ssize_t column = 0
    with nogil:
        sort(order.begin(), order.end())
        out_starts.reserve(order.size())
        out_spans.reserve(order.size())
        kinds.reserve(order.size())
        sources.reserve(order.size())
        ends.reserve(order.size() + 1)
        words.reserve(2 * order.size())
        for m in range(order.size()):
            state = passed[order[m].second]
            if state.estimate + state.margin < best_estimate[state.start]:
                continue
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


def prune(cnp.ndarray starts, cnp.ndarray spans, cnp.ndarray scores, cnp.ndarray kept_scores, double beam, Py_ssize_t width):
    """The indices of each column's best `width` changes that trail keeping their tokens by no more than `beam`.

    Edges grow with the cube of the width, so a column gets half of it if the one before holds that many.
    """
    cdef Py_ssize_t i, j, count = size_of(starts), token_count = size_of(kept_scores)
    cdef const int32_t* start = indices(starts, count, token_count)
    cdef const int32_t* span = indices(spans, count, token_count + 1)
    cdef const double* score = doubles(scores, count)
    cdef const double* kept = doubles(kept_scores, -1)
    cdef vector[pair[double, int32_t]] column
    cdef vector[int32_t] chosen
    cdef double deficit
    cdef Py_ssize_t half = (width + 1) // 2, crowded = -1, limit
    with nogil:
        for i in range(count):
            deficit = -score[i]
            for j in range(start[i], min(start[i] + span[i], token_count)):
                deficit += kept[j]
            if deficit <= beam:
                column.push_back(pair[double, int32_t](deficit, i))
            if i + 1 == count or start[i + 1] != start[i]:
                sort(column.begin(), column.end())
                limit = min(<Py_ssize_t>column.size(), half if crowded == start[i] else width)
                for j in range(limit):
                    chosen.push_back(column[j].second)
                if limit >= half:
                    crowded = start[i] + 1
                column.clear()
    return int_array(chosen)


def with_kept(cnp.ndarray tokens, cnp.ndarray chosen, tuple columns, Rows phrases not None):
    """The (starts, spans, kinds, sources, phrases) of a state that keeps each token, and then of the `chosen` states."""
    cdef Py_ssize_t i, column, token_count = size_of(tokens), count = size_of(chosen)
    cdef const int32_t* token = ints(tokens, -1)
    cdef const int32_t* state = indices(chosen, -1, phrases.count)
    cdef const int32_t* old
    cdef int32_t* new
    cdef vector[int32_t] ends, words
    ends.reserve(token_count + count + 1)
    words.reserve(token_count + 2 * count)
    result = []
    for column in range(4):
        result.append(zeros(token_count + count, cnp.NPY_INT32))
        old, new = ints(columns[column], phrases.count), ints(result[column], -1)
        for i in range(token_count if column < 2 else 0):
            new[i] = 1 if column else i
        for i in range(count):
            new[token_count + i] = old[state[i]]
    with nogil:
        for i in range(token_count):
            words.push_back(token[i])
            ends.push_back(i + 1)
        for i in range(count):
            words.insert(words.end(), phrases.data + phrases.at[state[i]], phrases.data + phrases.at[state[i] + 1])
            ends.push_back(words.size())
    return *result, (<Rows>Rows.__new__(Rows)).fill(ends, words)
