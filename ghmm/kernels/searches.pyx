# distutils: language = c++
# cython: cdivision = True, auto_pickle = False, binding = True
"""Searches of the lexicon, each of which runs over all the selected tokens of a batch in one call.

A phrase scores the sum of its words' log probabilities, less `edit_cost` for an edit. Every search takes a floor for
each string, and gives only phrases that score that or more: the higher the floor, the shorter the search.
"""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport floats, hash_run, hash_step, int_array, ints, size_of
from ghmm.kernels.rows cimport Rows, Strings
from ghmm.kernels.runs cimport Run, Selection, TokenTable
from ghmm.kernels.segments cimport find_cuts, find_cuts_with_slip, find_halves
from ghmm.kernels.trie cimport LONGEST, Found, Hit, Memo, PastSearch, Tries, end_phrase
from ghmm.kernels.vocabulary cimport BARRED, KNOWN, Vocabulary, WordIndex


cdef struct Query:
    const int32_t* letters
    int32_t length
    float floor
    int32_t row
    int32_t word  # the id of the string, if it is one token; else -1


cdef class Search:
    """A way to find phrases for a string."""

    cdef bint is_memoized  # set by those that are asked about every common word, and that `Memo` can serve

    cdef void find(self, Vocabulary vocabulary, Tries tries, Query query, Found found) noexcept nogil:
        pass

    def of_strings(self, Vocabulary vocabulary not None, Tries tries not None, Strings typed not None, cnp.ndarray floors):
        """What it finds, as (index into `typed`, rows of word ids)."""
        cdef const float* floor = floats(floors, typed.count)
        cdef Found found = Found()
        cdef int32_t row
        with nogil:
            for row in range(typed.count):
                self.find(vocabulary, tries, Query(typed.data + typed.at[row], typed.at[row + 1] - typed.at[row], floor[row], row, -1), found)
        return found.as_arrays()


cdef class NearWords(Search):
    """Other known words within a few edits; a swap is one. A third edit costs as much as the first two.

    Args:
        distances: The most edits, 3 at most, by the string's length. The last one holds for all longer strings.
        margin: How far a word's score may trail the best.
        limit: Words for one string.
    """

    cdef vector[int] distances
    cdef float edit_cost, margin
    cdef Py_ssize_t limit

    def __init__(self, *, distances, float edit_cost, float margin, Py_ssize_t limit):
        self.distances, self.edit_cost, self.margin, self.limit = distances or [0], edit_cost, margin, limit
        self.is_memoized = True

    cdef void find(self, Vocabulary vocabulary, Tries tries, Query query, Found found) noexcept nogil:
        cdef int distance = self.distances[min(<size_t>query.length, self.distances.size() - 1)]
        tries.find_nearest(query.letters, query.length, distance, query.floor, self.edit_cost, self.margin, self.limit,
                           query.row, found)


cdef class ListedNeighbours(Search):
    """The likeliest `limit` words one edit away that are listed but not known. The edit costs nothing.

    No trie holds these words, so every edit with a letter of `alphabet` is tried. A floor of 0 skips its string.
    """

    cdef vector[int32_t] alphabet
    cdef Py_ssize_t limit

    def __init__(self, *, str alphabet not None, Py_ssize_t limit):
        self.alphabet, self.limit = [ord(letter) for letter in alphabet], limit

    cdef void find(self, Vocabulary vocabulary, Tries tries, Query query, Found found) noexcept nogil:
        cdef Py_ssize_t taken = 0
        cdef size_t i
        found.hits.clear()
        if query.floor < 0 and query.length <= LONGEST:
            try_edits(tries.index, query.letters, query.length, self.alphabet, found.hits)
        sort(found.hits.begin(), found.hits.end())
        for i in range(found.hits.size()):
            if taken < self.limit and -found.hits[i].first >= query.floor and (i == 0 or found.hits[i] != found.hits[i - 1]):
                taken += 1
                found.words.push_back(found.hits[i].second)
                end_phrase(found, query.row, -found.hits[i].first)


cdef inline void add_if_listed(WordIndex index, const int32_t* letters, int count, uint64_t key, vector[Hit]& hits) noexcept nogil:
    cdef int32_t word = index.find(letters, count, key)
    if word >= 0 and not index.status[word] & (KNOWN | BARRED):
        hits.push_back(Hit(-index.log_prob[word], word))


cdef void try_edits(WordIndex index, const int32_t* typed, int count, const vector[int32_t]& alphabet,
                    vector[Hit]& hits) noexcept nogil:
    cdef int32_t edited[LONGEST + 1]
    cdef vector[uint64_t] keys = vector[uint64_t](alphabet.size())
    cdef uint64_t before = 0  # the hash of typed[:place]
    cdef int place, replaced, length, j
    cdef size_t i
    for place in range(count + 1):
        for replaced in range(2 if place < count else 1):  # a letter is inserted, or stands for typed[place]
            length = count + 1 - replaced
            for j in range(place + 1, length):
                edited[j] = typed[j - 1 + replaced]
            # All letters of the alphabet advance together, which the processor can overlap.
            for i in range(keys.size()):
                keys[i] = hash_step(before, alphabet[i])
            for j in range(place + 1, length):
                for i in range(keys.size()):
                    keys[i] = hash_step(keys[i], edited[j])
            for i in range(keys.size()):
                if index.may_hold(keys[i]) and not (replaced and alphabet[i] == typed[place]):
                    edited[place] = alphabet[i]
                    add_if_listed(index, edited, length, keys[i], hits)
        if place == count:
            break
        if place + 1 < count and typed[place] != typed[place + 1]:
            edited[place], edited[place + 1] = typed[place + 1], typed[place]
            add_if_listed(index, edited, count, hash_run(before, edited + place, count - place), hits)
        for j in range(place, count - 1):
            edited[j] = typed[j + 1]
        add_if_listed(index, edited, count - 1, hash_run(before, edited + place, count - 1 - place), hits)
        edited[place] = typed[place]
        before = hash_step(before, typed[place])


cdef class Cuts(Search):
    """The likeliest `limit` cuts, 8 at most, into two or more listed words."""

    cdef int limit

    def __init__(self, *, int limit):
        self.limit, self.is_memoized = limit, True

    cdef void find(self, Vocabulary vocabulary, Tries tries, Query query, Found found) noexcept nogil:
        find_cuts(tries.index, query.letters, query.length, query.floor, self.limit, query.row, found)


cdef class Halves(Search):
    """The likeliest `limit` cuts into two words. One may be unlisted if the other's log probability reaches `anchor`."""

    cdef int limit
    cdef float anchor

    def __init__(self, *, int limit, float anchor=INFINITY):
        self.limit, self.anchor = limit, anchor

    cdef void find(self, Vocabulary vocabulary, Tries tries, Query query, Found found) noexcept nogil:
        find_halves(vocabulary, query.letters, query.length, query.floor, self.anchor, self.limit, query.row, found)


cdef class CutsWithSlip(Search):
    """The likeliest `limit` cuts into known words, one of which is an edit away from its piece.

    Args:
        edit_cost: The cost of that edit, and also how far a cut's score may trail the best.
        two_words: Only cuts into two.
        common: A piece that is a known word with a log probability above this is taken to be right.
    """

    cdef int limit
    cdef float edit_cost, common
    cdef bint two_words

    def __init__(self, *, int limit, float edit_cost, bint two_words=False, float common=INFINITY):
        self.limit, self.edit_cost, self.two_words, self.common = limit, edit_cost, two_words, common

    cdef void find(self, Vocabulary vocabulary, Tries tries, Query query, Found found) noexcept nogil:
        find_cuts_with_slip(tries, query.letters, query.length, query.floor, self.edit_cost, self.common,
                            self.two_words, self.limit, query.row, found)


cdef class SameLetters(Search):
    """The string itself as one word, if the lexicon lists it or `unlisted` is set. The floor is ignored."""

    cdef bint unlisted

    def __init__(self, *, bint unlisted=False):
        self.unlisted = unlisted

    cdef void find(self, Vocabulary vocabulary, Tries tries, Query query, Found found) noexcept nogil:
        cdef int32_t word
        if self.unlisted:
            word = vocabulary.add(query.letters, query.length)
        else:
            word = tries.index.find(query.letters, query.length, hash_run(0, query.letters, query.length))
        if word >= 0:
            found.words.push_back(word)
            end_phrase(found, query.row, 0)


cdef class RelatedWords(Search):
    """For one token, the first `limit` of `words` whose item of the sorted `keys` is its id. The floor is ignored."""

    cdef object arrays
    cdef int32_t* keys
    cdef const int32_t* words
    cdef Py_ssize_t count, limit

    def __init__(self, *, cnp.ndarray keys, cnp.ndarray words, Py_ssize_t limit):
        self.arrays, self.count, self.limit = (keys, words), size_of(keys), limit
        self.keys, self.words = ints(keys, -1), ints(words, self.count)

    cdef void find(self, Vocabulary vocabulary, Tries tries, Query query, Found found) noexcept nogil:
        cdef Py_ssize_t place, half, first = 0, count = self.count
        while count > 1:  # a binary search with no branch to mispredict
            half = count >> 1
            first += half * (self.keys[first + half - 1] < query.word)
            count -= half
        for place in range(first, min(first + self.limit, self.count)):
            if self.keys[place] != query.word:
                break
            found.words.push_back(self.words[place])
            end_phrase(found, query.row, 0)


cdef class TokenSearch:
    """A search over the selected runs of tokens, each with the floor `floor + log P(run)`.

    With `in_context`, log P(run) includes the run's bigram gains.
    """

    cdef Search search
    cdef Selection selection
    cdef float floor
    cdef bint in_context
    cdef Tries tries  # that the memos are of
    cdef list idle_memos  # a call takes one and puts it back, so there are as many as threads have run at once

    def __init__(self, Search search not None, Selection selection not None, float floor, bint in_context):
        self.search, self.selection, self.floor, self.in_context = search, selection, floor, in_context

    cdef int search_runs(self, TokenTable tokens, Tries tries, const vector[Run]& runs, Found found) except -1:
        cdef Memo memo = None
        cdef list idle_memos
        cdef size_t i
        cdef Query query
        if self.search.is_memoized:
            if tries is not self.tries:
                self.tries, self.idle_memos = tries, []
            idle_memos = self.idle_memos
            memo = idle_memos.pop() if idle_memos else Memo()
        with nogil:
            for i in range(runs.size()):
                query = Query(runs[i].letters, runs[i].length, self.floor, i, -1)
                query.floor += runs[i].log_prob_in_context if self.in_context else runs[i].log_prob
                if runs[i].span == 1:
                    query.word = tokens.word[runs[i].start]
                if memo is None:
                    self.search.find(tokens.vocabulary, tries, query, found)
                else:
                    find_with_memo(self.search, tokens.vocabulary, tries, query, memo, found)
        if memo is not None:
            idle_memos.append(memo)
        return 0


cdef inline void find_with_memo(Search search, Vocabulary vocabulary, Tries tries, Query query, Memo memo,
                                Found found) noexcept nogil:
    cdef float floor = query.floor
    cdef PastSearch* past = memo.look_up(query.letters, query.length, 0)
    if memo.must_search(past, floor):
        query.floor = past.floor
        search.find(vocabulary, tries, query, memo.found)
        past.end = memo.found.rows.size()
    memo.copy(past, floor, query.row, found)


def search_tokens(TokenTable tokens not None, Tries tries not None, list searches):
    """For each of `searches` that finds anything: (its index, starts, spans, rows of word ids)."""
    cdef vector[Run] runs
    cdef vector[int32_t] starts, spans
    cdef TokenSearch job
    cdef Found found = Found()
    cdef Py_ssize_t index
    cdef int32_t row
    results = []
    runs.reserve(tokens.count)
    for index in range(len(searches)):
        job = <TokenSearch?>searches[index]
        tokens.find_runs(job.selection, runs)
        if runs.empty():
            continue
        found.clear()
        job.search_runs(tokens, tries, runs, found)
        if found.rows.empty():
            continue
        starts.clear()
        spans.clear()
        for row in found.rows:
            starts.push_back(runs[row].start)
            spans.push_back(runs[row].span)
        results.append((index, int_array(starts), int_array(spans), (<Rows>Rows.__new__(Rows)).fill(found.ends, found.words)))
    return results
