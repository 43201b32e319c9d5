# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Looks up how well phrases fit the words around them in a catalogue. `ghmm_catalogue.feature` defines the columns."""

cimport numpy as cnp
from libc.math cimport INFINITY, log1pf, logf
from libc.stdint cimport int32_t

cnp.import_array()

cdef enum:
    BOUNDARY = 0  # the word id that closes a sentence
    ABSENT = -1
    WINDOW = 5  # tokens of context on either side

cdef enum:  # ghmm_catalogue.feature.SIDE_COLUMNS
    RATIO, COUNT, FAMILY_COUNT, PHRASE_COUNT, ADJACENT, INNER, NEAR, NEAREST, SIDE_COLUMNS

cdef enum:  # ghmm_catalogue.feature.SHARED_COLUMNS
    CONTEXT_FOUND, CONTEXT_ABSENT, SAME_FAMILY, SHARED_COLUMNS

cdef float PRIOR_COUNT = 0.25

cdef struct Entry:
    float ratio, log_count, log_family_count

cdef struct Pairs:
    const int32_t* starts
    const int32_t* seconds
    const float* counts
    const float* as_first  # as_first[a] * as_second[b] is the count of (a, b) expected by chance
    const float* as_second

cdef struct Context:
    int32_t families[2 * WINDOW]
    int found, absent
    int32_t before, after


cdef void* data(cnp.ndarray array, int dtype, Py_ssize_t size) except? NULL:
    if array is None or not (cnp.PyArray_EquivTypenums(cnp.PyArray_TYPE(array), dtype) and cnp.PyArray_ISCARRAY_RO(array)):
        raise TypeError(f"expected a contiguous array of {cnp.PyArray_DescrFromType(dtype)}")
    if cnp.PyArray_SIZE(array) != size:
        raise ValueError(f"expected {size} items, not {cnp.PyArray_SIZE(array)}")
    return cnp.PyArray_DATA(array)


cdef const int32_t* ints(cnp.ndarray array, Py_ssize_t size, Py_ssize_t low, Py_ssize_t high) except? NULL:
    """The data of an int32 array of this size, whose items must be from `low` to `high`."""
    cdef const int32_t* items = <const int32_t*>data(array, cnp.NPY_INT32, size)
    cdef Py_ssize_t i
    for i in range(size):
        if not low <= items[i] <= high:
            raise IndexError(f"index {items[i]} is not from {low} to {high}")
    return items


cdef const float* floats(cnp.ndarray array, Py_ssize_t size) except? NULL:
    return <const float*>data(array, cnp.NPY_FLOAT32, size)


cdef Pairs pairs_of(tuple arrays, Py_ssize_t families) except *:
    starts, seconds, counts, as_first, as_second = arrays
    cdef Py_ssize_t size = len(seconds)
    return Pairs(ints(starts, families + 1, 0, size), ints(seconds, size, 0, families - 1), floats(counts, size),
                 floats(as_first, families), floats(as_second, families))


cdef inline float count_of(const Pairs* pairs, int32_t first, int32_t second) noexcept nogil:
    if first == ABSENT or second == ABSENT:
        return 0
    cdef Py_ssize_t middle, low = pairs.starts[first], end = pairs.starts[first + 1], high = end
    while low < high:
        middle = (low + high) >> 1
        if pairs.seconds[middle] < second:
            low = middle + 1
        else:
            high = middle
    return pairs.counts[low] if low < end and pairs.seconds[low] == second else 0


cdef inline float pmi(const Pairs* pairs, int32_t first, int32_t second) noexcept nogil:
    if first == ABSENT or second == ABSENT or first == second:
        return 0
    cdef float expected = pairs.as_first[first] * pairs.as_second[second]
    return logf((count_of(pairs, first, second) + PRIOR_COUNT) / (expected + PRIOR_COUNT))


cdef class CatalogueIndex:
    """The counts of a catalogue of n entries (words).

    Args:
        entry_of: The entry of each lexicon id, or -1.
        families: (n,) the entry of each entry's base form.
        measures: (n, 3) each entry's `ratio`, `count` and `family_count`.
        near, adjacent: Counts of pairs of families as a sparse matrix (row starts, columns, counts), followed by the
            two (n,) factors of a pair's expected count. In `near` the smaller family comes first.
    """

    cdef object arrays
    cdef const int32_t* entry_of
    cdef const int32_t* families
    cdef const Entry* entries
    cdef Py_ssize_t word_count
    cdef Pairs near, adjacent

    def __init__(self, cnp.ndarray entry_of not None, cnp.ndarray families not None, measures, near, adjacent):
        cdef Py_ssize_t size = len(families)
        self.arrays = (entry_of, families, measures, near, adjacent)
        self.entry_of = ints(entry_of, len(entry_of), ABSENT, size - 1)
        self.families, self.entries = ints(families, size, 0, size - 1), <const Entry*>floats(measures, 3 * size)
        self.near, self.adjacent = pairs_of(near, size), pairs_of(adjacent, size)
        self.word_count = len(entry_of)

    cdef inline int32_t family(self, int32_t word) noexcept nogil:
        return self.families[self.entry_of[word]] if word < self.word_count and self.entry_of[word] != ABSENT else ABSENT

    cdef void add_context(self, const int32_t* tokens, Py_ssize_t count, Py_ssize_t first, int step,
                          Context* context) noexcept nogil:
        """Adds the tokens from `first` on, going left or right, as far as the window or the sentence reaches."""
        cdef Py_ssize_t distance, place
        for distance in range(WINDOW):
            place = first + step * distance
            if not 0 <= place < count or tokens[place] == BOUNDARY:
                break
            context.families[context.found] = self.family(tokens[place])
            if context.families[context.found] == ABSENT:
                context.absent += 1
            else:
                context.found += 1

    cdef void measure_side(self, const int32_t* words, Py_ssize_t count, const Context* context, float* out) noexcept nogil:
        cdef Py_ssize_t i, j
        cdef Entry entry
        cdef int32_t family, other, previous = context.before
        cdef float gain, nearest
        out[COUNT] = out[FAMILY_COUNT] = out[PHRASE_COUNT] = INFINITY
        for i in range(count):
            family = self.family(words[i])
            entry = self.entries[self.entry_of[words[i]]] if family != ABSENT else Entry(0, 0, 0)
            out[RATIO] += entry.ratio
            out[COUNT] = min(out[COUNT], entry.log_count)
            out[FAMILY_COUNT] = min(out[FAMILY_COUNT], entry.log_family_count)
            out[INNER if i else ADJACENT] += pmi(&self.adjacent, previous, family)
            if i:
                out[PHRASE_COUNT] = min(out[PHRASE_COUNT], log1pf(count_of(&self.adjacent, previous, family)))
            nearest = -INFINITY if context.found else 0
            for j in range(context.found):
                other = context.families[j]
                gain = pmi(&self.near, min(family, other), max(family, other))
                out[NEAR] += gain / count
                nearest = max(nearest, gain)
            out[NEAREST] += nearest / count
            previous = family
        out[ADJACENT] += pmi(&self.adjacent, previous, context.after)
        out[PHRASE_COUNT] = min(out[PHRASE_COUNT], out[FAMILY_COUNT])

    def measure(self, cnp.ndarray tokens not None, cnp.ndarray starts not None, spans, offsets,
                cnp.ndarray words not None):
        """A row for each phrase `words[offsets[i]:offsets[i + 1]]` in the place of `spans[i]` tokens from `starts[i]`:
        the side columns of the phrase, those of the tokens, and the shared columns.
        """
        cdef Py_ssize_t i, end, length, count = len(starts), token_count = len(tokens)
        cdef const int32_t* token = ints(tokens, token_count, 0, 2**31 - 1)
        cdef const int32_t* word = ints(words, len(words), 0, 2**31 - 1)
        cdef const int32_t* start = ints(starts, count, 0, token_count - 1)
        cdef const int32_t* span = ints(spans, count, 1, token_count)
        cdef const int32_t* offset = ints(offsets, count + 1, 0, len(words))
        cdef cnp.npy_intp[2] shape = [count, 2 * SIDE_COLUMNS + SHARED_COLUMNS]
        cdef cnp.ndarray result = cnp.PyArray_ZEROS(2, shape, cnp.NPY_FLOAT32, 0)
        cdef float* out = <float*>cnp.PyArray_DATA(result)
        cdef Context context
        with nogil:
            for i in range(count):
                end, length = min(start[i] + span[i], token_count), offset[i + 1] - offset[i]
                context.found = context.absent = 0
                self.add_context(token, token_count, start[i] - 1, -1, &context)
                self.add_context(token, token_count, end, 1, &context)
                context.before = self.family(token[start[i] - 1]) if start[i] else ABSENT
                context.after = self.family(token[end]) if end < token_count else ABSENT
                self.measure_side(word + offset[i], length, &context, out)
                self.measure_side(token + start[i], end - start[i], &context, out + SIDE_COLUMNS)
                out += 2 * SIDE_COLUMNS
                out[CONTEXT_FOUND], out[CONTEXT_ABSENT] = context.found, context.absent
                out[SAME_FAMILY] = (
                    length == span[i] == 1 and self.family(word[offset[i]]) == self.family(token[start[i]]) != ABSENT
                )
                out += SHARED_COLUMNS
        return result
