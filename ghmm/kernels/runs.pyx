# distutils: language = c++
# cython: cdivision = True, auto_pickle = False, binding = True
"""Picks runs of tokens, and describes what stands around them."""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport float_records, floats, indices, int_array, ints, octets, size_of, zeros
from ghmm.kernels.marks cimport ANY_CAPITAL, BOUNDARY, CROWDED, EDITABLE, HUMP, INNER_CAPITAL, JOINS_PREVIOUS, NUMBERED
from ghmm.kernels.rows cimport Rows, Strings
from ghmm.kernels.vocabulary cimport KNOWN, Vocabulary


cdef class Selection:
    """Which runs of tokens to search. Only those that one state may read are given: editable, with spaces between.

    Args:
        min_span, max_span: Tokens in a run.
        doubtful: True for the runs that hold a doubtful token, False for the others, and None for all.
        rare: A token is doubtful if it is not known, or if its log probability is below this.
        unlisted: Only the runs that hold a token that the lexicon does not even list.
        min_length: Letters in a run.
    """

    def __init__(self, *, int min_span=1, int max_span=1, doubtful=None, float rare=-16, bint unlisted=False,
                 int min_length=0):
        self.min_span, self.max_span, self.min_length = min_span, max_span, min_length
        self.doubtful, self.rare, self.unlisted = -1 if doubtful is None else bool(doubtful), rare, unlisted


cdef class TokenTable:
    """The tokens of a batch, laid out for searches. `gains` has each token's bigram gain under each language model."""

    def __init__(self, Vocabulary vocabulary not None, cnp.ndarray words, cnp.ndarray marks, list gains):
        cdef Py_ssize_t i
        self.vocabulary, self.arrays, self.count = vocabulary, (words, marks, gains), size_of(words)
        self.word, self.mark = indices(words, -1, vocabulary.count()), ints(marks, self.count)
        for array in gains:
            self.gains.push_back(floats(array, self.count))
        self.log_prob.resize(self.count)
        self.status.resize(self.count)
        self.offsets.resize(self.count + 1)
        self.letters.reserve(8 * self.count)
        for i in range(self.count):
            self.log_prob[i], self.status[i] = vocabulary.log_prob(self.word[i]), vocabulary.status(self.word[i])
            self.any_marks |= self.mark[i]
            vocabulary.append(self.word[i], self.letters)
            self.offsets[i + 1] = self.letters.size()

    cdef void find_runs(self, Selection selection, vector[Run]& runs) noexcept nogil:
        cdef Py_ssize_t start, end
        cdef bint has_doubtful, has_unlisted
        cdef float log_prob
        cdef int length
        runs.clear()
        for start in range(self.count):
            has_doubtful, has_unlisted, log_prob = False, False, 0
            for end in range(start, min(start + selection.max_span, self.count - 1)):
                if not self.mark[end] & (JOINS_PREVIOUS if end > start else EDITABLE):
                    break
                has_doubtful |= not self.status[end] & KNOWN or self.log_prob[end] < selection.rare
                has_unlisted |= self.word[end] >= self.vocabulary.index.size
                log_prob += self.log_prob[end]
                length = self.offsets[end + 1] - self.offsets[start]
                if (end - start + 1 >= selection.min_span and (selection.doubtful < 0 or has_doubtful == selection.doubtful)
                        and has_unlisted >= selection.unlisted and length >= selection.min_length):
                    runs.push_back(Run(start, end - start + 1, self.letters.data() + self.offsets[start], length,
                                       log_prob, log_prob + best_gain(self.gains, start, end + 1)))

    def select(self, Selection selection not None):
        """The (starts, spans, letters, log probabilities, those in context) of the runs, or None if there are none."""
        cdef vector[Run] found
        cdef vector[int32_t] starts, spans, ends, letters
        cdef size_t i
        self.find_runs(selection, found)
        if found.empty():
            return None
        cdef cnp.ndarray log_probs = zeros(found.size(), cnp.NPY_FLOAT32), in_context = zeros(found.size(), cnp.NPY_FLOAT32)
        cdef float* log_prob = floats(log_probs, -1)
        cdef float* log_prob_in_context = floats(in_context, -1)
        for i in range(found.size()):
            starts.push_back(found[i].start)
            spans.push_back(found[i].span)
            letters.insert(letters.end(), found[i].letters, found[i].letters + found[i].length)
            ends.push_back(letters.size())
            log_prob[i], log_prob_in_context[i] = found[i].log_prob, found[i].log_prob_in_context
        return int_array(starts), int_array(spans), (<Rows>Strings.__new__(Strings)).fill(ends, letters), log_probs, in_context


cdef inline float best_gain(const vector[const float*]& gains, Py_ssize_t start, Py_ssize_t following) noexcept nogil:
    """The bigram gains into, within and out of a run, under the model that favours it most."""
    cdef float total, best = -INFINITY if gains.size() else 0
    cdef size_t model
    cdef Py_ssize_t i
    for model in range(gains.size()):
        total = 0
        for i in range(start, following + 1):
            total += gains[model][i]
        best = max(best, total)
    return best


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
