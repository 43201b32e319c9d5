# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Compares typed with intended spellings."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport float_records, floats, hash_run, hash_step, int_array, zeros
from ghmm.kernels.rows cimport Strings, as_strings
from ghmm.kernels.scores cimport EDGE, SEPARATOR, ScoreTable, lookup

cdef enum:
    WIDEST = 2  # letters on each side of a rule
    APOSTROPHE = 39


cdef struct Pair:
    const int32_t* typed
    const int32_t* intended
    int typed_count, intended_count, prefix, suffix


cdef inline Pair trimmed(const int32_t* typed, int typed_count, const int32_t* intended, int intended_count) noexcept nogil:
    cdef Pair pair = Pair(typed, intended, typed_count, intended_count, 0, 0)
    cdef int shorter = min(typed_count, intended_count)
    while pair.prefix < shorter and typed[pair.prefix] == intended[pair.prefix]:
        pair.prefix += 1
    while (pair.prefix + pair.suffix < shorter
           and typed[typed_count - 1 - pair.suffix] == intended[intended_count - 1 - pair.suffix]):
        pair.suffix += 1
    return pair


cdef inline Pair pair_at(Strings typed, Strings intended, Py_ssize_t row) noexcept nogil:
    return trimmed(typed.data + typed.at[row], typed.at[row + 1] - typed.at[row],
                   intended.data + intended.at[row], intended.at[row + 1] - intended.at[row])


cdef int distance(const Pair* pair, vector[int32_t]& table) noexcept nogil:
    """Fills `table` with the edits still needed from each (intended, typed) place of the part that differs."""
    cdef const int32_t* a = pair.intended + pair.prefix
    cdef const int32_t* b = pair.typed + pair.prefix
    cdef Py_ssize_t i, j, height = pair.intended_count - pair.prefix - pair.suffix
    cdef Py_ssize_t width = pair.typed_count - pair.prefix - pair.suffix
    table.resize((height + 1) * (width + 1))
    cdef int32_t* here = table.data() + height * (width + 1)
    cdef int32_t* below
    cdef int32_t fewest
    for j in range(width + 1):
        here[j] = width - j
    for i in range(height - 1, -1, -1):
        below, here = here, here - width - 1
        fewest = here[width] = height - i
        for j in range(width - 1, -1, -1):
            fewest = min(fewest + 1, below[j] + 1, below[j + 1] + (a[i] != b[j]))
            if i + 1 < height and j + 1 < width and a[i] == b[j + 1] and a[i + 1] == b[j]:
                fewest = min(fewest, below[width + 1 + j + 2] + 1)
            here[j] = fewest
    return table[0]


cdef int slips(const Pair* pair, vector[int32_t]& scratch) noexcept nogil:
    """The edit distance, except that holding keys down is one slip however long they are held."""
    return 1 if is_stretched(pair) else distance(pair, scratch)


cdef bint is_stretched(const Pair* pair) noexcept nogil:
    cdef int i
    for i in range(2, pair.typed_count if pair.typed_count > pair.intended_count else 0):
        if pair.typed[i] == pair.typed[i - 1] == pair.typed[i - 2]:
            return same_without(pair, True)
    return False


cdef int edit_distance(vector[int32_t]& typed, vector[int32_t]& intended, vector[int32_t]& scratch) noexcept nogil:
    cdef Pair pair = trimmed(typed.data(), typed.size(), intended.data(), intended.size())
    return slips(&pair, scratch)


@cython.final
cdef class RuleScorer:
    """The log probability of the likeliest series of rules that turns an intended word into a typed one.

    With S for SEPARATOR, the table holds `intended S typed` for a rule, and that key followed by `S left`,
    `S S right` or `S left S right` for what the intended letters around it add.
    """

    cdef ScoreTable table
    cdef float substitute, insert, delete, swap, stretch

    def __init__(self, ScoreTable table not None, float substitute, float insert, float delete, float swap, float stretch):
        self.table, self.substitute, self.insert = table, substitute, insert
        self.delete, self.swap, self.stretch = delete, swap, stretch

    cdef float rule(self, const Pair* pair, int i, int meant, int j, int wrote) noexcept nogil:
        """The score of typing `wrote` letters from typed[j] for `meant` letters from intended[i]."""
        cdef const int32_t* intended = pair.intended + i
        cdef const int32_t* typed = pair.typed + j
        cdef float score = -INFINITY
        if meant and wrote and intended[0] == typed[0]:
            return 0 if meant == wrote == 1 else -INFINITY
        if meant and wrote and intended[meant - 1] == typed[wrote - 1]:
            return -INFINITY
        if meant == 0 and wrote == 1 and j > 1 and typed[0] == typed[-1] == typed[-2]:
            return self.stretch
        if meant + wrote == 1:
            score = self.delete if meant else self.insert
        elif meant == wrote == 1:
            score = self.substitute
        elif meant == wrote == 2 and intended[0] == typed[1] and intended[1] == typed[0]:
            score = self.swap
        cdef uint64_t key = hash_run(hash_step(hash_run(0, intended, meant), SEPARATOR), typed, wrote)
        score = lookup(self.table, key, score)
        if score == -INFINITY:
            return score
        cdef int32_t right = intended[meant] if i + meant < pair.intended_count else EDGE
        key = hash_step(key, SEPARATOR)
        cdef uint64_t left_key = hash_step(key, intended[-1] if i else EDGE)
        score += lookup(self.table, left_key, 0) + lookup(self.table, hash_step(hash_step(key, SEPARATOR), right), 0)
        return min(score + lookup(self.table, hash_step(hash_step(left_key, SEPARATOR), right), 0), 0)

    def log_probs(self, typed_words, intended_words):
        """Letters that both words begin or end with are taken as rightly typed. Every rule must lessen the edit
        distance that remains, and every match must not raise it, which leaves few alignments to look up.
        """
        cdef Strings typed = as_strings(typed_words), intended = as_strings(intended_words)
        if typed.count != intended.count:
            raise ValueError("typed and intended differ in length")
        cdef cnp.ndarray result = zeros(typed.count, cnp.NPY_FLOAT32)
        cdef float* out = floats(result, -1)
        cdef vector[float] best
        cdef vector[int32_t] rest
        cdef Pair pair
        cdef Py_ssize_t row, height, width, i, j, here, there
        cdef int meant, wrote
        cdef bint matches
        with nogil:
            for row in range(typed.count):
                pair = pair_at(typed, intended, row)
                height = pair.intended_count - pair.prefix - pair.suffix + 1
                width = pair.typed_count - pair.prefix - pair.suffix + 1
                if height + width <= 3 or height == width == 2:  # one letter changes, so one rule does it
                    out[row] = self.rule(&pair, pair.prefix, height - 1, pair.prefix, width - 1) if height + width > 2 else 0
                    continue
                distance(&pair, rest)
                best.assign(height * width, -INFINITY)
                best[0] = 0
                for here in range(height * width):
                    if best[here] == -INFINITY:
                        continue
                    i, j = <uint32_t>here // <uint32_t>width, <uint32_t>here % <uint32_t>width
                    matches = i + 1 < height and j + 1 < width and pair.intended[pair.prefix + i] == pair.typed[pair.prefix + j]
                    for meant in range(min(WIDEST + 1, height - i)):
                        for wrote in range(meant == 0, min(WIDEST + 1, width - j)):
                            there = here + meant * width + wrote
                            if rest[there] < rest[here] + (matches and meant == wrote == 1):
                                best[there] = max(best[there], best[here] + self.rule(&pair, pair.prefix + i, meant, pair.prefix + j, wrote))
                out[row] = best.back()
        return result


cdef bint same_without(const Pair* pair, bint repeats) noexcept nogil:
    """Whether the words agree once repeated letters, or else apostrophes, are passed over."""
    cdef int i = 0, j = 0
    while True:
        while i < pair.typed_count and (
            i > 0 and pair.typed[i] == pair.typed[i - 1] if repeats else pair.typed[i] == APOSTROPHE
        ):
            i += 1
        while j < pair.intended_count and (
            j > 0 and pair.intended[j] == pair.intended[j - 1] if repeats else pair.intended[j] == APOSTROPHE
        ):
            j += 1
        if i == pair.typed_count or j == pair.intended_count or pair.typed[i] != pair.intended[j]:
            return i == pair.typed_count and j == pair.intended_count
        i += 1
        j += 1


cdef struct Difference:  # a row of `compare`; ghmm.components.measures describes the fields
    float distance, length, growth, first_changed, last_changed, only_repeats, only_apostrophes, anagram, stretched
    float apostrophes_added, appended, truncated


cdef Difference no_difference
DIFFERENCE_COLUMNS = tuple(<object>no_difference)  # a struct converts to a dict of its fields


cdef void describe_difference(const Pair* pair, vector[int32_t]& scratch, Difference* out) noexcept nogil:
    cdef uint64_t letter_hashes = 0  # cancel if both sides have the same letters
    cdef int i
    out.distance = slips(pair, scratch)
    out.length, out.growth = pair.typed_count, pair.intended_count - pair.typed_count
    if not (out.distance and pair.typed_count and pair.intended_count):
        return
    out.first_changed = pair.typed[0] != pair.intended[0]
    out.last_changed = pair.typed[pair.typed_count - 1] != pair.intended[pair.intended_count - 1]
    out.only_repeats, out.only_apostrophes = same_without(pair, repeats=True), same_without(pair, repeats=False)
    for i in range(pair.typed_count):
        letter_hashes += hash_step(0, pair.typed[i])
        out.apostrophes_added -= pair.typed[i] == APOSTROPHE
    for i in range(pair.intended_count):
        letter_hashes -= hash_step(0, pair.intended[i])
        out.apostrophes_added += pair.intended[i] == APOSTROPHE
    out.anagram, out.stretched = letter_hashes == 0, is_stretched(pair)
    if pair.prefix == pair.typed_count == pair.intended_count - 1:
        out.appended = pair.intended[pair.prefix]
    if pair.prefix == pair.intended_count == pair.typed_count - 1:
        out.truncated = pair.typed[pair.prefix]


def differing(Strings typed not None, Strings intended not None):
    """The indices of the pairs that differ, and their two sides."""
    if typed.count != intended.count:
        raise ValueError("typed and intended differ in length")
    cdef vector[int32_t] rows
    cdef Py_ssize_t row
    cdef Pair pair
    for row in range(typed.count):
        pair = pair_at(typed, intended, row)
        if not pair.prefix == pair.typed_count == pair.intended_count:
            rows.push_back(row)
    chosen = int_array(rows)
    if <Py_ssize_t>rows.size() == typed.count:
        return chosen, typed, intended
    return chosen, typed.take(chosen), intended.take(chosen)


def compare(Strings typed not None, Strings intended not None):
    """How each pair differs: an array of shape (pairs, len(DIFFERENCE_COLUMNS))."""
    if typed.count != intended.count:
        raise ValueError("typed and intended differ in length")
    cdef cnp.ndarray result = float_records(typed.count, sizeof(Difference))
    cdef Difference* out = <Difference*>floats(result, -1)
    cdef vector[int32_t] scratch
    cdef Pair pair
    cdef Py_ssize_t row
    with nogil:
        for row in range(typed.count):
            pair = pair_at(typed, intended, row)
            describe_difference(&pair, scratch, out + row)
    return result
