# distutils: language = c++
# cython: cdivision = True, auto_pickle = False, binding = True
"""From spellings to word ids and back."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libcpp.algorithm cimport equal, lower_bound
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport (
    float_records, floats, hash_run, hash_slot, hash_step, indices, int_array, ints, octets, size_of, uints, zeros
)
from ghmm.kernels.rows cimport Rows, Strings, as_strings
from ghmm.kernels.scores cimport LetterScorer

cdef enum:
    WORDS_PER_FILTER_ITEM = 8  # with 3 bits each, about 4% of other strings pass


cdef struct Summary:  # a row of `Vocabulary.summarize`; ghmm.components.measures describes the fields
    float total, rarest, commonest, words, first_length, last_length, least_length, last_word, status, listed, spelling


cdef Summary empty_summary
SUMMARY_COLUMNS = tuple(<object>empty_summary)  # a struct converts to a dict of its fields


def build_slots(Strings words not None):
    """An open hash table. A slot holds 8 check bits above a word's index plus one, or 0."""
    cdef Py_ssize_t i, place, size = words.count * 3 // 2 + 1
    cdef cnp.ndarray slots = zeros(size, cnp.NPY_UINT32)
    cdef uint32_t* slot = uints(slots, -1)
    cdef uint64_t key
    with nogil:
        for i in range(words.count):
            key = hash_run(0, words.data + words.at[i], words.at[i + 1] - words.at[i])
            place = hash_slot(key, size)
            while slot[place]:
                place = (place + 1) % size
            slot[place] = <uint32_t>key << 24 | (i + 1)
    return slots


cdef inline int32_t letter_at(const Layer* layer, Py_ssize_t place) noexcept nogil:
    return layer.narrow[place] if layer.narrow != NULL else layer.wide[place]


cdef void add_to_filter(const Layer* layer, vector[uint64_t]& filter) noexcept nogil:
    cdef Py_ssize_t word, i
    cdef uint64_t key
    for word in range(layer.count):
        key = 0
        for i in range(layer.offsets[word], layer.offsets[word + 1]):
            key = hash_step(key, letter_at(layer, i))
        filter[hash_slot(key, filter.size())] |= filter_bits(key)


@cython.final
cdef class WordIndex:
    """The words of a lexicon. Each layer is (letters, offsets, slots), and its ids follow the layer before."""

    def __init__(self, layers, cnp.ndarray log_probs, cnp.ndarray status, LetterScorer letters not None,
                 float unknown_log_prob):
        cdef Layer layer
        self.arrays = (layers, log_probs, status)
        for spellings, offsets, slots in layers:
            layer.narrow = octets(spellings, -1) if spellings.itemsize == 1 else NULL
            layer.wide = ints(spellings, -1) if spellings.itemsize != 1 else NULL
            layer.offsets, layer.slots, layer.slot_count = ints(offsets, -1), uints(slots, -1), size_of(slots)
            layer.first_id, layer.count = self.size, size_of(offsets) - 1
            self.layers.push_back(layer)
            self.size += layer.count
        self.log_prob, self.status = floats(log_probs, self.size), octets(status, self.size)
        self.letters, self.unknown_log_prob = letters, unknown_log_prob
        self.max_log_prob = log_probs[1:].max(initial=-INFINITY)  # but for the boundary
        self.filter.resize(self.size // WORDS_PER_FILTER_ITEM + 1)
        for layer in self.layers:
            add_to_filter(&layer, self.filter)

    cdef int32_t find_in_layers(self, const int32_t* letters, Py_ssize_t count, uint64_t key,
                                float min_log_prob) noexcept nogil:
        cdef const Layer* layer
        cdef Py_ssize_t place, word, i
        cdef size_t depth
        for depth in range(self.layers.size()):
            layer = &self.layers[depth]
            place = hash_slot(key, layer.slot_count)
            while layer.slots[place]:
                word = (layer.slots[place] & 0xFFFFFF) - 1
                if layer.slots[place] >> 24 == key & 0xFF and self.may_be(layer, word, count, min_log_prob):
                    for i in range(count):
                        if letter_at(layer, layer.offsets[word] + i) != letters[i]:
                            break
                    else:
                        return layer.first_id + word
                place = place + 1 if place + 1 < layer.slot_count else 0
        return -1


@cython.final
cdef class Vocabulary:
    """A lexicon's words plus the new ones that a batch brings, whose ids follow. For one thread at a time."""

    def __init__(self, WordIndex index not None):
        self.index = index
        self.new_offsets.push_back(0)

    cdef Py_ssize_t count(self) noexcept nogil:
        return self.index.size + self.new_log_probs.size()

    cdef int32_t add(self, const int32_t* letters, Py_ssize_t count) noexcept nogil:
        cdef uint64_t key = hash_run(0, letters, count)
        cdef int32_t word = self.index.find(letters, count, key)
        if word >= 0:
            return word
        while self.new_ids.count(key):
            word = self.new_ids[key]
            if self.length(word) == count and equal(
                letters, letters + count, self.new_letters.data() + self.new_offsets[word - self.index.size]
            ):
                return word
            key += 1
        word = self.count()
        self.new_ids[key] = word
        self.new_letters.insert(self.new_letters.end(), letters, letters + count)
        self.new_offsets.push_back(self.new_letters.size())
        self.new_log_probs.push_back(self.index.unknown_log_prob + self.index.letters.score(letters, count))
        return word

    cdef void append(self, int32_t word, vector[int32_t]& letters) noexcept nogil:
        cdef const Layer* layer = self.index.layers.data()
        cdef const int32_t* added = self.new_letters.data()
        if word >= self.index.size:
            word -= self.index.size
            letters.insert(letters.end(), added + self.new_offsets[word], added + self.new_offsets[word + 1])
            return
        while word >= layer.first_id + layer.count:
            layer += 1
        word -= layer.first_id
        if layer.narrow != NULL:
            letters.insert(letters.end(), layer.narrow + layer.offsets[word], layer.narrow + layer.offsets[word + 1])
        else:
            letters.insert(letters.end(), layer.wide + layer.offsets[word], layer.wide + layer.offsets[word + 1])

    cdef int32_t length(self, int32_t word) noexcept nogil:
        cdef const Layer* layer = self.index.layers.data()
        if word >= self.index.size:
            return self.new_offsets[word - self.index.size + 1] - self.new_offsets[word - self.index.size]
        while word >= layer.first_id + layer.count:
            layer += 1
        return layer.offsets[word - layer.first_id + 1] - layer.offsets[word - layer.first_id]

    def __len__(self):
        return self.count()

    def ids(self, words, bint add=True):
        """The id of each word. One that the lexicon lacks gets a new id or, without `add`, -1."""
        cdef Strings strings = as_strings(words)
        cdef cnp.ndarray result = zeros(strings.count, cnp.NPY_INT32)
        cdef int32_t* out = ints(result, -1)
        cdef const int32_t* letters
        cdef Py_ssize_t i, count
        with nogil:
            for i in range(strings.count):
                letters, count = strings.data + strings.at[i], strings.at[i + 1] - strings.at[i]
                out[i] = self.add(letters, count) if add else self.index.find(letters, count, hash_run(0, letters, count))
        return result

    def spell(self, Rows phrases not None, bint spaces=True):
        """Each row of word ids as a string."""
        cdef vector[int32_t] ends, letters
        cdef Py_ssize_t row, i
        phrases.require_below(self.count())
        with nogil:
            ends.reserve(phrases.count + 1)
            letters.reserve(10 * phrases.at[phrases.count])
            for row in range(phrases.count):
                for i in range(phrases.at[row], phrases.at[row + 1]):
                    if spaces and i > phrases.at[row]:
                        letters.push_back(32)
                    self.append(phrases.data[i], letters)
                ends.push_back(letters.size())
        return (<Rows>Strings.__new__(Strings)).fill(ends, letters)

    def describe(self, cnp.ndarray words):
        """The log probability, status and length of each word id."""
        cdef Py_ssize_t i, count = size_of(words)
        cdef const int32_t* word = indices(words, -1, self.count())
        result = zeros(count, cnp.NPY_FLOAT32), zeros(count, cnp.NPY_UINT8), zeros(count, cnp.NPY_INT32)
        cdef float* log_prob = floats(result[0], -1)
        cdef uint8_t* status = octets(result[1], -1)
        cdef int32_t* length = ints(result[2], -1)
        with nogil:
            for i in range(count):
                log_prob[i], status[i], length[i] = self.log_prob(word[i]), self.status(word[i]), self.length(word[i])
        return result

    def summarize(self, Rows phrases not None):
        """For each row of word ids: its rarest word, and a row of `SUMMARY_COLUMNS`."""
        cdef cnp.ndarray rarest_words = zeros(phrases.count, cnp.NPY_INT32)
        cdef cnp.ndarray measures = float_records(phrases.count, sizeof(Summary))
        cdef int32_t* rarest = ints(rarest_words, -1)
        cdef Summary* summaries = <Summary*>floats(measures, -1)
        cdef Summary* out
        cdef vector[int32_t] letters
        cdef Py_ssize_t row, i
        cdef int32_t word
        cdef float log_prob, length
        phrases.require_below(self.count())
        with nogil:
            for row in range(phrases.count):
                out = summaries + row
                for i in range(phrases.at[row], phrases.at[row + 1]):
                    word = phrases.data[i]
                    log_prob, length = self.log_prob(word), self.length(word)
                    if not out.words:
                        out.commonest, out.first_length, out.least_length = log_prob, length, length
                    if not out.words or log_prob < out.rarest:
                        rarest[row], out.rarest = word, log_prob
                    out.total += log_prob
                    out.words += 1
                    out.commonest, out.least_length = max(out.commonest, log_prob), min(out.least_length, length)
                    out.last_length, out.last_word = length, word
                out.status, out.listed = self.status(rarest[row]), rarest[row] < self.index.size
                if row and rarest[row] == rarest[row - 1]:
                    out.spelling = summaries[row - 1].spelling
                else:
                    letters.clear()
                    self.append(rarest[row], letters)
                    out.spelling = self.index.letters.score(letters.data(), letters.size()) / (letters.size() + 1)
        return rarest_words, measures


def find_keys(cnp.ndarray sorted_keys, cnp.ndarray words, cnp.ndarray wanted, Py_ssize_t most):
    """The first `most` of `words` under each wanted key, as (index into `wanted`, rows of one word)."""
    cdef Py_ssize_t row, place, first, count = size_of(wanted), size = size_of(sorted_keys)
    cdef int32_t* keys = ints(sorted_keys, -1)
    cdef const int32_t* word = ints(words, size)
    cdef const int32_t* key = ints(wanted, -1)
    cdef vector[int32_t] rows, ends, found
    with nogil:
        for row in range(count):
            first = lower_bound(keys, keys + size, key[row]) - keys
            for place in range(first, min(first + most, size)):
                if keys[place] != key[row]:
                    break
                rows.push_back(row)
                found.push_back(word[place])
                ends.push_back(found.size())
    return int_array(rows), (<Rows>Rows.__new__(Rows)).fill(ends, found)
