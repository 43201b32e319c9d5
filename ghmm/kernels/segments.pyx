# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Cuts a string into words."""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint64_t
from libcpp.algorithm cimport reverse, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport floats, hash_run, hash_step, int_array
from ghmm.kernels.rows cimport Rows, Strings
from ghmm.kernels.trie cimport LONGEST, Hit, Tries
from ghmm.kernels.vocabulary cimport BARRED, KNOWN, Vocabulary, WordIndex

cdef enum:
    MOST = 8  # segmentations of one string
    SHORTEST_GUESS = 3  # letters in a piece that is repaired or unknown


cdef struct Step:
    float score
    int32_t word, start, rank


ctypedef pair[float, vector[int32_t]] Phrase  # cost, words


cdef void keep_best(Step* best, int* kept, int limit, Step step) noexcept nogil:
    cdef int place = min(kept[0], limit - 1)
    if kept[0] == limit and step.score <= best[place].score:
        return
    while place and best[place - 1].score < step.score:
        best[place] = best[place - 1]
        place -= 1
    best[place] = step
    kept[0] = min(kept[0] + 1, limit)


cdef inline int32_t usable(WordIndex index, const int32_t* letters, int count, uint64_t key) noexcept nogil:
    cdef int32_t word = index.find(letters, count, key)
    return -1 if word < 0 or index.status[word] & BARRED else word


cdef tuple as_arrays(const vector[int32_t]& rows, vector[int32_t]& ends, vector[int32_t]& words):
    return int_array(rows), (<Rows>Rows.__new__(Rows)).fill(ends, words)


cdef void emit(vector[Phrase]& found, int limit, float floor, int32_t row, vector[int32_t]& rows, vector[int32_t]& ends,
               vector[int32_t]& words) noexcept nogil:
    cdef size_t i
    sort(found.begin(), found.end())
    for i in range(min(found.size(), <size_t>limit)):
        if -found[i].first < floor:
            break
        rows.push_back(row)
        words.insert(words.end(), found[i].second.begin(), found[i].second.end())
        ends.push_back(words.size())
    found.clear()


def segment(WordIndex index not None, Strings typed not None, cnp.ndarray floors, int limit):
    """The best `limit` cuts of each string into two or more listed words whose log probabilities sum to its floor."""
    cdef const float* floor = floats(floors, typed.count)
    cdef Step best[LONGEST + 1][MOST]
    cdef int kept[LONGEST + 1]
    cdef vector[int32_t] rows, ends, words
    cdef const int32_t* letters
    cdef Py_ssize_t row
    cdef int count, start, end, rank, first
    cdef int32_t word
    cdef uint64_t key
    cdef Step step
    limit = min(max(limit, 1), MOST)
    with nogil:
        for row in range(typed.count):
            letters, count = typed.data + typed.at[row], typed.at[row + 1] - typed.at[row]
            if not 1 < count <= LONGEST:
                continue
            for end in range(count + 1):
                kept[end] = end == 0
            best[0][0] = Step(0, -1, 0, 0)
            for start in range(count):
                key = 0
                for end in range(start + 1, count + (start > 0) if kept[start] else 0):
                    key = hash_step(key, letters[end - 1])
                    word = usable(index, letters + start, end - start, key)
                    for rank in range(kept[start] if word >= 0 else 0):
                        step = Step(best[start][rank].score + index.log_prob[word], word, start, rank)
                        if step.score >= floor[row]:
                            keep_best(best[end], &kept[end], limit, step)
            for rank in range(kept[count]):
                step, first = best[count][rank], words.size()
                while step.word >= 0:
                    words.push_back(step.word)
                    step = best[step.start][step.rank]
                reverse(words.begin() + first, words.end())
                rows.push_back(row)
                ends.push_back(words.size())
    return as_arrays(rows, ends, words)


def halve(Vocabulary vocabulary not None, Strings typed not None, cnp.ndarray floors, float anchor, int limit):
    """The best `limit` cuts of each string into exactly two words.

    Beside a listed word with a log probability of `anchor` or more, the other may be one that no list holds.
    """
    cdef const float* floor = floats(floors, typed.count)
    cdef WordIndex index = vocabulary.index
    cdef vector[int32_t] rows, ends, words
    cdef vector[Phrase] found
    cdef Phrase phrase
    cdef const int32_t* letters
    cdef Py_ssize_t row
    cdef int count, cut
    cdef int32_t left, right
    cdef uint64_t key
    phrase.second.resize(2)
    with nogil:
        for row in range(typed.count):
            letters, count = typed.data + typed.at[row], typed.at[row + 1] - typed.at[row]
            key = 0
            for cut in range(1, count):
                key = hash_step(key, letters[cut - 1])
                left = index.find(letters, cut, key)
                if anchor > 0 and (left < 0 or index.log_prob[left] < floor[row]):
                    continue
                right = index.find(letters + cut, count - cut, hash_run(0, letters + cut, count - cut))
                if left < 0 <= right and index.log_prob[right] >= anchor and cut >= SHORTEST_GUESS:
                    left = vocabulary.add(letters, cut)
                elif right < 0 <= left and index.log_prob[left] >= anchor and count - cut >= SHORTEST_GUESS:
                    right = vocabulary.add(letters + cut, count - cut)
                if left < 0 or right < 0 or (vocabulary.status(left) | vocabulary.status(right)) & BARRED:
                    continue
                phrase.first = -vocabulary.log_prob(left) - vocabulary.log_prob(right)
                if -phrase.first >= floor[row]:
                    phrase.second[0], phrase.second[1] = left, right
                    found.push_back(phrase)
            emit(found, limit, floor[row], row, rows, ends, words)
    return as_arrays(rows, ends, words)


def segment_with_slip(Tries tries not None, Strings typed not None, cnp.ndarray floors, float edit_cost,
                      float common, bint two_words, int limit):
    """The best `limit` cuts of each string into known words, one of which is one edit from its piece.

    The pieces before and after the repaired one are cut in their single best way. A piece that is itself a known word
    with a log probability above `common` is not repaired.
    """
    cdef const float* floor = floats(floors, typed.count)
    cdef WordIndex index = tries.index
    cdef Step before[LONGEST + 1]  # the best cut of letters[:i], by its last word
    cdef Step after[LONGEST + 1]  # the best cut of letters[i:], by its first word; `start` is where that ends
    cdef int32_t piece[LONGEST + 1][LONGEST + 1]
    cdef vector[int32_t] rows, ends, words
    cdef vector[Phrase] found
    cdef vector[Hit] hits
    cdef Phrase phrase
    cdef const int32_t* letters
    cdef Py_ssize_t row
    cdef int count, start, end, place
    cdef size_t hit
    cdef int32_t word
    cdef uint64_t key
    cdef float around, lowest
    with nogil:
        for row in range(typed.count):
            letters, count = typed.data + typed.at[row], typed.at[row + 1] - typed.at[row]
            if count > LONGEST:
                continue
            for place in range(count + 1):
                before[place].score = after[place].score = -INFINITY
            before[0].score = after[count].score = 0
            for start in range(count):
                key = 0
                for end in range(start + 1, count + 1):
                    key = hash_step(key, letters[end - 1])
                    word = -1 if two_words and start and end < count else usable(index, letters + start, end - start, key)
                    piece[start][end] = word = word if word >= 0 and index.status[word] & KNOWN else -1
                    if word >= 0 and before[start].score + index.log_prob[word] > before[end].score:
                        before[end] = Step(before[start].score + index.log_prob[word], word, start, 0)
            for start in range(count - 1, -1, -1):
                for end in range(start + 1, count + 1):
                    word = piece[start][end]
                    if word >= 0 and after[end].score + index.log_prob[word] > after[start].score:
                        after[start] = Step(after[end].score + index.log_prob[word], word, end, 0)
            lowest = floor[row]
            for start in range(count):
                for end in range(start + SHORTEST_GUESS, count + (start > 0)):
                    around = before[start].score + after[end].score
                    if around == -INFINITY or (two_words and start and end < count):
                        continue
                    if piece[start][end] >= 0 and index.log_prob[piece[start][end]] > common:
                        continue
                    hits.clear()
                    tries.search(letters + start, end - start, 1, lowest - around, edit_cost, hits)
                    if hits.size():
                        lowest = max(lowest, around - hits[0].first - edit_cost)
                    for hit in range(min(hits.size(), <size_t>limit)):
                        phrase.first, place = hits[hit].first - around, start
                        phrase.second.clear()
                        while place:
                            phrase.second.push_back(before[place].word)
                            place = before[place].start
                        reverse(phrase.second.begin(), phrase.second.end())
                        phrase.second.push_back(hits[hit].second)
                        place = end
                        while place < count:
                            phrase.second.push_back(after[place].word)
                            place = after[place].start
                        found.push_back(phrase)
            emit(found, limit, lowest, row, rows, ends, words)
    return as_arrays(rows, ends, words)
