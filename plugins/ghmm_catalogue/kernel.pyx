# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Looks up how well words fit their neighbours in a catalogue: the loops of the feature and of the generator."""

cimport numpy as cnp
from libc.math cimport INFINITY, log1pf, logf, sqrtf
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ghmm_catalogue.checked_arrays cimport as_array, data, floats, int_array, ints

cnp.import_array()

cdef enum:
    BOUNDARY = 0  # the word id that closes a sentence
    ABSENT = -1
    MAX_RIVALS = 32  # bounds what a damaged model can cost
    WINDOW = 5  # tokens of context on either side

cdef enum:  # ghmm_catalogue.feature.SIDE_COLUMNS
    RATIO, COUNT, FAMILY_COUNT, PHRASE_COUNT, ADJACENT, INNER, NEAR, NEAREST, MISSING, PREDICTED, ADJACENT_SEEN, NEAR_SEEN
    SIDE_COLUMNS

cdef enum:  # ghmm_catalogue.feature.SHARED_COLUMNS
    CONTEXT_ABSENT, SAME_FAMILY, CONTEXT_FOUND, CONTEXT_SHARE, SHARED_COLUMNS

cdef float PRIOR_COUNT = 0.25
cdef float PRIOR_USES = 2  # of a word, after or before which another is predicted

cdef struct Limits:  # ghmm_catalogue.generator.SearchLimits
    float general_log_share, rare, reach, merge_gain, min_pair_count, best_for_token, best_for_pair

cdef struct Entry:
    float log_prob, ratio, log_count, log_family_count, family_count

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


cdef Limits limits_of(limits) except *:
    return Limits(limits[0], limits[1], limits[2], limits[3], limits[4], limits[5], limits[6])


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


cdef inline float pmi_of(const Pairs* pairs, int32_t first, int32_t second, float count) noexcept nogil:
    if first == ABSENT or second == ABSENT or first == second:
        return 0
    cdef float expected = pairs.as_first[first] * pairs.as_second[second]
    return logf((count + PRIOR_COUNT) / (expected + PRIOR_COUNT))


cdef inline float pmi(const Pairs* pairs, int32_t first, int32_t second) noexcept nogil:
    return pmi_of(pairs, first, second, count_of(pairs, first, second))


cdef class CatalogueIndex:
    """The counts of a catalogue of n entries (words).

    Args:
        entry_of: The entry of each lexicon id, or -1.
        families: (n,) the entry of each entry's base form.
        measures: (n, 5) each entry's log probability, `ratio`, `count`, `family_count`, and its family's uses.
        near, adjacent: Counts of pairs of families as a sparse matrix (row starts, columns, counts), followed by the
            two (n,) factors of a pair's expected count. In `near` the smaller family comes first.
    """

    cdef object arrays
    cdef const int32_t* entry_of
    cdef const int32_t* families
    cdef const Entry* entries
    cdef Py_ssize_t size, word_count
    cdef Pairs near, adjacent

    def __init__(self, cnp.ndarray entry_of not None, cnp.ndarray families not None, measures, near, adjacent):
        cdef Py_ssize_t size = len(families)
        self.arrays = (entry_of, families, measures, near, adjacent)
        self.entry_of = ints(entry_of, len(entry_of), ABSENT, size - 1)
        self.families, self.entries = ints(families, size, 0, size - 1), <const Entry*>floats(measures, 5 * size)
        self.near, self.adjacent = pairs_of(near, size), pairs_of(adjacent, size)
        self.size, self.word_count = size, len(entry_of)

    cdef inline int32_t family(self, int32_t word) noexcept nogil:
        return self.families[self.entry_of[word]] if word < self.word_count and self.entry_of[word] != ABSENT else ABSENT

    cdef inline float log_prob(self, int32_t word) noexcept nogil:
        return self.entries[self.entry_of[word]].log_prob if self.family(word) != ABSENT else -INFINITY

    cdef inline bint go_together(self, int32_t first, int32_t second, float min_count) noexcept nogil:
        """Whether the catalogue has these two words side by side `min_count` times, and more than by chance."""
        first, second = self.family(first), self.family(second)
        return count_of(&self.adjacent, first, second) >= min_count and pmi(&self.adjacent, first, second) > 0

    cdef inline float predicted(self, int32_t first, int32_t second, int32_t given) noexcept nogil:
        """P(the other | given), for a pair of families of which `given` is one."""
        cdef float count = count_of(&self.adjacent, first, second)
        return count / (self.entries[given].family_count + PRIOR_USES) if count else 0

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
        cdef float gain, nearest, together, from_before = 0, from_after
        out[COUNT] = out[FAMILY_COUNT] = out[PHRASE_COUNT] = INFINITY
        for i in range(count):
            family = self.family(words[i])
            entry = self.entries[self.entry_of[words[i]]] if family != ABSENT else Entry(0, 0, 0, 0, 0)
            out[RATIO] += entry.ratio
            if family == ABSENT:
                out[MISSING] = 1
            out[COUNT] = min(out[COUNT], entry.log_count)
            out[FAMILY_COUNT] = min(out[FAMILY_COUNT], entry.log_family_count)
            out[INNER if i else ADJACENT] += pmi(&self.adjacent, previous, family)
            if i:
                out[PHRASE_COUNT] = min(out[PHRASE_COUNT], log1pf(count_of(&self.adjacent, previous, family)))
            else:
                from_before = self.predicted(previous, family, previous)
            nearest = -INFINITY if context.found else 0
            for j in range(context.found):
                other = context.families[j]
                together = count_of(&self.near, min(family, other), max(family, other))
                gain = pmi_of(&self.near, min(family, other), max(family, other), together)
                out[NEAR_SEEN] += <float>(together > 0) / (count * context.found)
                out[NEAR] += gain / count
                nearest = max(nearest, gain)
            out[NEAREST] += nearest / count
            previous = family
        out[ADJACENT] += pmi(&self.adjacent, previous, context.after)
        out[PHRASE_COUNT] = min(out[PHRASE_COUNT], out[FAMILY_COUNT])
        from_after = self.predicted(previous, context.after, context.after)
        out[PREDICTED] = sqrtf(max(from_before, from_after))
        out[ADJACENT_SEEN] = (from_before > 0) + (from_after > 0)

    def measure(self, cnp.ndarray tokens not None, cnp.ndarray starts not None, spans, offsets,
                cnp.ndarray words not None):
        """A row for each phrase `words[offsets[i]:offsets[i + 1]]` in the place of `spans[i]` tokens from `starts[i]`:
        the side columns of the phrase, those of the tokens, and the shared columns; see `ghmm_catalogue.feature`.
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
                out[CONTEXT_ABSENT], out[CONTEXT_FOUND] = context.absent, context.found
                out[CONTEXT_SHARE] = <float>context.found / (context.found + context.absent + 1)
                out[SAME_FAMILY] = (
                    length == span[i] == 1 and self.family(word[offset[i]]) == self.family(token[start[i]]) != ABSENT
                )
                out += SHARED_COLUMNS
        return result

    def rivals(self, cnp.ndarray tokens not None, marks, int editable, offsets, cnp.ndarray words not None, limits):
        """The (starts, words) of the listed rivals that go with a neighbour of their token, or None.

        Entry `e` has the rivals `words[offsets[e]:offsets[e + 1]]`, the best first. That one needs no support if the
        token has none either.
        """
        cdef Py_ssize_t i, j, first, count = len(tokens), word_count = len(words)
        cdef const int32_t* token = ints(tokens, count, 0, 2**31 - 1)
        cdef const int32_t* mark = ints(marks, count, 0, 2**31 - 1)
        cdef const int32_t* offset = <const int32_t*>data(offsets, cnp.NPY_INT32, self.size + 1)
        cdef const int32_t* word = <const int32_t*>data(words, cnp.NPY_INT32, word_count)
        cdef float min_count = limits_of(limits).min_pair_count, needed
        cdef vector[int32_t] starts, found
        cdef int32_t before, after, rival, entry
        cdef bint fits
        with nogil:
            for i in range(count - 1):  # the last token is a boundary
                if not mark[i] & editable or self.family(token[i]) == ABSENT:
                    continue
                entry, before, after = self.entry_of[token[i]], token[i - 1] if i else BOUNDARY, token[i + 1]
                fits = self.go_together(before, token[i], min_count) or self.go_together(token[i], after, min_count)
                first, needed = max(offset[entry], 0), min_count if fits else 1
                for j in range(first, min(offset[entry + 1], word_count, first + MAX_RIVALS)):
                    rival = max(word[j], 0)
                    if ((j == first and not fits) or self.go_together(before, rival, needed)
                            or self.go_together(rival, after, needed)):
                        starts.push_back(i)
                        found.push_back(rival)
        return None if starts.empty() else (int_array(starts), int_array(found))

    def unpaired(self, cnp.ndarray tokens not None, marks, int editable, lengths, int shortest):
        """The editable tokens of `shortest` letters or more that have never stood beside either of their neighbours."""
        cdef Py_ssize_t i, count = len(tokens)
        cdef const int32_t* token = ints(tokens, count, 0, 2**31 - 1)
        cdef const int32_t* mark = ints(marks, count, 0, 2**31 - 1)
        cdef const int32_t* length = ints(lengths, count, 0, 2**31 - 1)
        cdef vector[int32_t] starts
        cdef bint seen_before = False, seen_after
        with nogil:
            for i in range(count - 1):  # the last token is a boundary
                seen_after = count_of(&self.adjacent, self.family(token[i]), self.family(token[i + 1])) > 0
                if mark[i] & editable and length[i] >= shortest and not (seen_before or seen_after):
                    starts.push_back(i)
                seen_before = seen_after
        return int_array(starts)

    def suspects(self, cnp.ndarray tokens not None, general_log_probs, marks, lengths, int editable, int joins_previous,
                 cnp.ndarray edits_by_length not None, limits):
        """The runs of one or two tokens that are worth a search, or None; see `ghmm_catalogue.generator`.

        Returns their starts and spans, their tokens as (offsets, values), and each search's floor and most edits.
        """
        cdef Py_ssize_t i, count = len(tokens), longest = len(edits_by_length) - 1
        cdef const int32_t* token = ints(tokens, count, 0, 2**31 - 1)
        cdef const int32_t* mark = ints(marks, count, 0, 2**31 - 1)
        cdef const int32_t* length = ints(lengths, count, 0, 2**31 - 1)
        cdef const int32_t* edits_for = ints(edits_by_length, max(longest, 0) + 1, 0, 3)
        cdef const float* general = floats(general_log_probs, count)
        cdef Limits limit = limits_of(limits)
        cdef vector[int32_t] starts, spans, offsets = vector[int32_t](1), values, edits
        cdef vector[float] floors
        cdef float log_prob, previous_log_prob = 0
        cdef bint is_suspect, was_suspect = False, fits_previous = False, fits_next
        with nogil:
            for i in range(count - 1):  # the last token is a boundary
                fits_next = self.go_together(token[i], token[i + 1], limit.min_pair_count)
                is_suspect = mark[i] & editable != 0 and self.log_prob(token[i]) < limit.rare
                is_suspect &= not (fits_previous or fits_next)
                log_prob = max(self.log_prob(token[i]), general[i] + limit.general_log_share)
                if i and mark[i] & joins_previous and not fits_previous and (is_suspect or was_suspect):
                    starts.push_back(i - 1)
                    spans.push_back(2)
                    values.insert(values.end(), token + i - 1, token + i + 1)
                    offsets.push_back(values.size())
                    floors.push_back(previous_log_prob + log_prob + limit.merge_gain)
                    edits.push_back(1)
                if is_suspect:
                    starts.push_back(i)
                    spans.push_back(1)
                    values.push_back(token[i])
                    offsets.push_back(values.size())
                    floors.push_back(log_prob - limit.reach)
                    edits.push_back(edits_for[min(length[i], longest)])
                previous_log_prob, was_suspect, fits_previous = log_prob, is_suspect, fits_next
        if starts.empty():
            return None
        return (int_array(starts), int_array(spans), int_array(offsets), int_array(values),
                as_array(floors.const_data(), floors.size(), cnp.NPY_FLOAT32), int_array(edits))

    def plausible(self, cnp.ndarray tokens not None, cnp.ndarray starts not None, spans, cnp.ndarray runs not None,
                  found, cnp.ndarray word_ids not None, limits):
        """The (starts, spans, words) of the words found that are among their run's best, or go with a neighbour.

        Word `word_ids[found[i]]` was found for run `runs[i]`. A run's words stand together, the best first.
        """
        cdef Py_ssize_t i, first, end, rank = 0, count = len(runs), token_count = len(tokens)
        cdef const int32_t* token = ints(tokens, token_count, 0, 2**31 - 1)
        cdef const int32_t* start = ints(starts, len(starts), 0, token_count - 2)
        cdef const int32_t* span = ints(spans, len(starts), 1, 2)
        cdef const int32_t* run = ints(runs, count, 0, len(starts) - 1)
        cdef const int32_t* place = ints(found, count, 0, len(word_ids) - 1)
        cdef const int32_t* word_id = <const int32_t*>data(word_ids, cnp.NPY_INT32, len(word_ids))
        cdef Limits limit = limits_of(limits)
        cdef vector[int32_t] out_starts, out_spans, words
        cdef int32_t word
        with nogil:
            for i in range(count):
                first, word = start[run[i]], max(word_id[place[i]], 0)
                end = min(first + span[run[i]], token_count - 1)
                rank = rank + 1 if i and run[i] == run[i - 1] else 0
                if (rank < (limit.best_for_token if end - first == 1 else limit.best_for_pair)
                        or self.go_together(token[first - 1] if first else BOUNDARY, word, 1)
                        or self.go_together(word, token[end], 1)):
                    out_starts.push_back(first)
                    out_spans.push_back(end - first)
                    words.push_back(word)
        return int_array(out_starts), int_array(out_spans), int_array(words)
