# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""N-gram look-ups. A gain is log P(word | history) - log P(word), and 0 for a word that the model lacks."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free
from libcpp.atomic cimport atomic, memory_order_relaxed

from ghmm.kernels.arrays cimport float_records, floats, indices, ints, prefetch, size_of, uints, zeros
from ghmm.kernels.rows cimport Rows

cdef enum:
    BOUNDARY = 0
    WIDE = 32  # entries in two cache lines
    AHEAD = 4  # words whose table entries are fetched before they are needed
    ID_BITS = 22  # bigrams of words with larger ids are not memoised
    MEMO_BITS = 14  # leaves 2 * ID_BITS - MEMO_BITS = 30 bits of a key to store


cdef union FloatBits:
    float value
    uint32_t bits


cdef struct Context:  # how some words fit their neighbours; ghmm.components.measures describes the fields
    float left, inner, right, trigram, boundary, left_seen, inner_seen, right_seen, trigrams_seen


cdef struct Transition:  # a row of `NgramIndex.after`
    float bigram, trigram, boundary


cdef Context no_context
cdef Transition no_transition
CONTEXT_COLUMNS, TRANSITION_COLUMNS = tuple(<object>no_context), tuple(<object>no_transition)  # their fields' names


cdef inline Py_ssize_t find(const Level* level, Py_ssize_t parent, int32_t word) noexcept nogil:
    cdef const uint32_t* entry = level.entries + level.starts[parent]
    cdef Py_ssize_t half, below, i, count = level.starts[parent + 1] - level.starts[parent]
    cdef uint32_t last = <uint32_t>word << 8 | 0xFF
    if count == 0:
        return -1
    while count > WIDE:  # the seven probes of an eight-way step wait for memory together, and not in turn
        half, below = count >> 3, 0
        for i in range(1, 8):
            below += entry[i * half] <= last
        entry += below * half
        count = half if below < 7 else count - 7 * half
    while count > 1:
        half = count >> 1
        entry += half * (entry[half] <= last)
        count -= half
    return entry - level.entries if entry[0] | 0xFF == last else -1


cdef inline float value(const Level* level, Py_ssize_t entry) noexcept nogil:
    return level.values[entry if level.exact else level.entries[entry] & 0xFF]


cdef Level level_of(arrays, Py_ssize_t parents) except *:
    starts, entries, values = arrays
    cdef bint exact = size_of(values) == size_of(entries)
    return Level(ints(starts, parents + 1), uints(entries, -1), floats(values, -1 if exact else 256), exact)


@cython.final
cdef class NgramIndex:
    """Levels are (starts, entries, values). Bigrams and two-word histories hang from their first word, trigrams from
    their history. No bigram likelier than `log_cutoff` was left out of the tables.
    """

    def __init__(self, cnp.ndarray log_probs, cnp.ndarray backoffs, bigrams, histories, trigrams, float log_cutoff):
        self.arrays = (log_probs, backoffs, bigrams, histories, trigrams)
        self.size, self.log_cutoff = size_of(log_probs), log_cutoff
        self.log_prob, self.backoff = floats(log_probs, -1), floats(backoffs, self.size)
        self.bigrams, self.histories = level_of(bigrams, self.size), level_of(histories, self.size)
        self.trigrams = level_of(trigrams, size_of(histories[1]))
        self.has_trigrams = size_of(histories[1]) > 0
        free(self.memo)
        self.memo = <atomic[uint64_t]*>calloc(1 << MEMO_BITS, sizeof(uint64_t))
        if self.memo == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.memo)

    cdef float bigram_gain(self, int32_t previous, int32_t word, bint* seen) noexcept nogil:
        """Each stage asks for the same bigrams, so recent answers are kept. A slot is one integer, which threads
        read and write whole: the part of the key that its place does not imply, `seen`, a 1, and the gain.
        """
        if <uint32_t>(previous | word) >> ID_BITS:
            return self.look_up_bigram(previous, word, seen)
        # Multiplying by an odd number permutes the keys, so the place and the rest together identify one.
        cdef uint64_t key = (<uint64_t>previous << ID_BITS | word) * 0x9E3779B97F4A7C15ULL << (64 - 2 * ID_BITS)
        cdef atomic[uint64_t]* slot = self.memo + (key >> (64 - MEMO_BITS))
        cdef uint64_t held = slot.load(memory_order_relaxed), label = key << MEMO_BITS | 1ULL << 32
        cdef FloatBits gain
        if held >> 32 & ~2ULL == label >> 32:
            gain.bits, seen[0] = <uint32_t>held, held >> 33 & 1
        else:
            gain.value = self.look_up_bigram(previous, word, seen)
            slot.store(label | <uint64_t>seen[0] << 33 | gain.bits, memory_order_relaxed)
        return gain.value

    cdef float look_up_bigram(self, int32_t previous, int32_t word, bint* seen) noexcept nogil:
        seen[0] = False
        if <uint32_t>previous >= <uint32_t>self.size or <uint32_t>word >= <uint32_t>self.size:
            return 0
        if self.log_prob[word] == -INFINITY or self.log_prob[previous] == -INFINITY:
            return 0
        cdef Py_ssize_t entry = find(&self.bigrams, previous, word)
        if entry < 0:
            return min(self.backoff[previous], self.log_cutoff - self.log_prob[previous] - self.log_prob[word])
        seen[0] = True
        return value(&self.bigrams, entry)

    cdef float trigram_gain(self, int32_t first, int32_t previous, int32_t word, bint* seen) noexcept nogil:
        """What the word before the previous one adds to the bigram gain."""
        cdef bint is_bigram_seen
        seen[0] = False
        if not self.has_trigrams:
            return 0
        if previous == BOUNDARY or <uint32_t>first >= <uint32_t>self.size or <uint32_t>previous >= <uint32_t>self.size:
            return 0
        if <uint32_t>word >= <uint32_t>self.size or self.log_prob[word] == -INFINITY:
            return 0
        cdef Py_ssize_t history = find(&self.histories, first, previous)
        if history < 0:
            return 0
        cdef Py_ssize_t entry = find(&self.trigrams, history, word)
        if entry < 0:
            return value(&self.histories, history)
        seen[0] = True
        return value(&self.trigrams, entry) - self.bigram_gain(previous, word, &is_bigram_seen)

    def after(self, cnp.ndarray words_before_last, cnp.ndarray last_words, cnp.ndarray rows, Rows phrases not None):
        """A row of `TRANSITION_COLUMNS` for phrase `rows[i]` after the words `words_before_last[i]` and `last_words[i]`."""
        cdef Py_ssize_t i, place, count = size_of(rows)
        cdef const int32_t* row = indices(rows, count, phrases.count)
        cdef const int32_t* older = ints(words_before_last, count)
        cdef const int32_t* newer = ints(last_words, count)
        cdef cnp.ndarray result = float_records(count, sizeof(Transition))
        cdef Transition* out = <Transition*>floats(result, -1)
        cdef int32_t first, previous, word
        cdef float gain
        cdef bint seen
        with nogil:
            for i in range(count):
                first, previous = older[i], newer[i]
                for place in range(phrases.at[row[i]], phrases.at[row[i] + 1]):
                    word = phrases.data[place]
                    gain = self.bigram_gain(previous, word, &seen)
                    if previous == BOUNDARY or word == BOUNDARY:
                        out[i].boundary += gain
                    else:
                        out[i].bigram += gain
                    out[i].trigram += self.trigram_gain(first, previous, word, &seen)
                    first, previous = previous, word
        return result

    def in_context(self, cnp.ndarray tokens, cnp.ndarray starts, cnp.ndarray spans, Rows phrases not None):
        """`CONTEXT_COLUMNS` of each phrase in the place of `spans[i]` tokens from `starts[i]`, then of those tokens."""
        cdef Py_ssize_t i, token_count = size_of(tokens)
        cdef const int32_t* token = ints(tokens, -1)
        cdef const int32_t* start = indices(starts, phrases.count, token_count)
        cdef const int32_t* span = indices(spans, phrases.count, token_count + 1)
        cdef cnp.ndarray result = float_records(phrases.count, 2 * sizeof(Context))
        cdef Context* proposed = <Context*>floats(result, -1)
        cdef Context* typed = NULL
        cdef int end
        with nogil:
            for i in range(phrases.count):
                if phrases.at[i] + AHEAD < phrases.at[phrases.count]:
                    self.fetch(phrases.data[phrases.at[i] + AHEAD])
                    self.fetch_row(phrases.data[phrases.at[i] + AHEAD // 2])
                end = min(start[i] + span[i], token_count)
                measure(self, token, token_count, start[i], end, phrases.data + phrases.at[i],
                        phrases.at[i + 1] - phrases.at[i], proposed)
                if i and start[i] == start[i - 1] and span[i] == span[i - 1]:
                    proposed[1] = typed[0]
                else:
                    typed = proposed + 1
                    measure(self, token, token_count, start[i], end, token + start[i], end - start[i], typed)
                proposed += 2
        return result

    def between(self, cnp.ndarray tokens):
        """The bigram gain of each token after the one before."""
        cdef Py_ssize_t i, count = size_of(tokens)
        cdef const int32_t* token = ints(tokens, -1)
        cdef cnp.ndarray result = zeros(count, cnp.NPY_FLOAT32)
        cdef float* out = floats(result, -1)
        cdef bint seen
        with nogil:
            for i in range(count):
                if i + AHEAD < count:
                    self.fetch(token[i + AHEAD])
                    self.fetch_row(token[i + AHEAD // 2])
                out[i] = self.bigram_gain(token[i - 1] if i else BOUNDARY, token[i], &seen)
        return result


cdef void measure(NgramIndex model, const int32_t* token, Py_ssize_t token_count, Py_ssize_t start, Py_ssize_t end,
                  const int32_t* words, Py_ssize_t count, Context* out) noexcept nogil:
    cdef int32_t first = token[start - 2] if start > 1 else BOUNDARY
    cdef int32_t previous = token[start - 1] if start else BOUNDARY
    cdef int32_t word
    cdef Py_ssize_t place
    cdef float gain
    cdef bint seen
    out.inner_seen = count > 1
    for place in range(count + min(2, token_count - end)):
        word = words[place] if place < count else token[end + place - count]
        gain = model.bigram_gain(previous, word, &seen) if place <= count else 0
        if place > count:
            pass  # this bigram does not touch the phrase, though its trigram does
        elif previous == BOUNDARY or word == BOUNDARY:
            out.boundary += gain
        elif place == 0:
            out.left, out.left_seen = gain, seen
        elif place == count:
            out.right, out.right_seen = gain, seen
        else:
            out.inner += gain
            out.inner_seen *= seen
        out.trigram += model.trigram_gain(first, previous, word, &seen)
        out.trigrams_seen += seen
        first, previous = previous, word
