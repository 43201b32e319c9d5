# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Cuts a string into words. Each function adds its best `limit` cuts that score `floor` or more to `found`, as `row`.

A cut scores the sum of its words' log probabilities.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint64_t
from libcpp.algorithm cimport reverse, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport hash_run, hash_step
from ghmm.kernels.trie cimport LONGEST, Found, Tries, end_phrase
from ghmm.kernels.vocabulary cimport BARRED, KNOWN, Vocabulary, WordIndex

cdef enum:
    MAX_CUTS = 8  # of one string
    MIN_GUESSED_LENGTH = 3  # letters in a piece that is repaired or unlisted

cdef float ROUNDING = 1e-3  # slack for a bound that is worked out in another order than the score


cdef struct Step:  # the last word of a cut, which follows the cut of this `rank` that ends at `start`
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


cdef inline int32_t find_unbarred(WordIndex index, const int32_t* letters, int count, uint64_t key,
                                  float min_log_prob) noexcept nogil:
    cdef int32_t word = index.find_likely(letters, count, key, min_log_prob - ROUNDING)
    return -1 if word < 0 or index.status[word] & BARRED else word


cdef void add_best(vector[Phrase]& phrases, int limit, float floor, int32_t row, Found found) noexcept nogil:
    cdef size_t i
    sort(phrases.begin(), phrases.end())
    for i in range(min(phrases.size(), <size_t>limit)):
        if -phrases[i].first < floor:
            break
        found.words.insert(found.words.end(), phrases[i].second.begin(), phrases[i].second.end())
        end_phrase(found, row, -phrases[i].first)


cdef void find_cuts(WordIndex index, const int32_t* letters, int count, float floor, int limit, int32_t row,
                    Found found) noexcept nogil:
    """Cuts into two or more listed words: k-best Viterbi over the places between letters."""
    cdef Step best[LONGEST + 1][MAX_CUTS]
    cdef int kept[LONGEST + 1]
    cdef int start, end, rank, first
    cdef int32_t word
    cdef uint64_t key
    cdef Step step
    cdef float needed
    if not 1 < count <= LONGEST:
        return
    limit = min(max(limit, 1), MAX_CUTS)
    for end in range(count + 1):
        kept[end] = end == 0
    best[0][0] = Step(0, -1, 0, 0)
    for start in range(count):
        if not kept[start]:
            continue
        key = 0
        for end in range(start + 1, count + (start > 0)):
            key = hash_step(key, letters[end - 1])
            # A word that does not end the string must leave room for another.
            needed = floor - best[start][0].score - (index.max_log_prob if end < count else 0)
            word = find_unbarred(index, letters + start, end - start, key, needed)
            for rank in range(kept[start] if word >= 0 else 0):
                step = Step(best[start][rank].score + index.log_prob[word], word, start, rank)
                if step.score >= floor:
                    keep_best(best[end], &kept[end], limit, step)
    for rank in range(kept[count]):
        step, first = best[count][rank], found.words.size()
        while step.word >= 0:
            found.words.push_back(step.word)
            step = best[step.start][step.rank]
        reverse(found.words.begin() + first, found.words.end())
        end_phrase(found, row, best[count][rank].score)


cdef void find_halves(Vocabulary vocabulary, const int32_t* letters, int count, float floor, float anchor, int limit,
                      int32_t row, Found found) noexcept nogil:
    """Cuts into exactly two words. Beside a word with a log probability of `anchor` or more, one may be unlisted."""
    cdef vector[Phrase] phrases
    cdef Phrase phrase
    cdef int cut
    cdef int32_t left, right
    cdef uint64_t key = 0
    for cut in range(1, count):
        key = hash_step(key, letters[cut - 1])
        left = vocabulary.index.find_likely(letters, cut, key, floor if anchor > 0 else -INFINITY)
        if anchor > 0 and left < 0:
            continue
        right = vocabulary.index.find(letters + cut, count - cut, hash_run(0, letters + cut, count - cut))
        if left < 0 <= right and vocabulary.log_prob(right) >= anchor and cut >= MIN_GUESSED_LENGTH:
            left = vocabulary.add(letters, cut)
        elif right < 0 <= left and vocabulary.log_prob(left) >= anchor and count - cut >= MIN_GUESSED_LENGTH:
            right = vocabulary.add(letters + cut, count - cut)
        if left < 0 or right < 0 or (vocabulary.status(left) | vocabulary.status(right)) & BARRED:
            continue
        phrase.first = -vocabulary.log_prob(left) - vocabulary.log_prob(right)
        if -phrase.first >= floor:
            phrase.second.resize(2)
            phrase.second[0], phrase.second[1] = left, right
            phrases.push_back(phrase)
    add_best(phrases, limit, floor, row, found)


cdef void find_cuts_with_slip(Tries tries, const int32_t* letters, int count, float floor, float edit_cost,
                              float common, bint two_words, int limit, int32_t row, Found found) noexcept nogil:
    """Cuts into known words, one of which is one edit from its piece, for `edit_cost`.

    The pieces before and after the repaired one are cut in their single best way. A piece that is itself a known word
    with a log probability above `common` is not repaired.
    """
    cdef Step before[LONGEST + 1]  # the best cut of letters[:i], by its last word
    cdef Step after[LONGEST + 1]  # the best cut of letters[i:], by its first word; `start` is where that ends
    cdef int32_t piece[LONGEST + 1][LONGEST + 1]  # the known word that letters[i:j] spell, or -1
    cdef const float* log_prob = tries.index.log_prob
    cdef vector[Phrase] phrases
    cdef Phrase phrase
    cdef int start, end, place
    cdef size_t hit
    cdef int32_t word
    cdef uint64_t key
    cdef float around
    if count > LONGEST:
        return
    for place in range(count + 1):
        before[place].score = after[place].score = -INFINITY
    before[0].score = after[count].score = 0
    for start in range(count):
        key = 0
        for end in range(start + 1, count + 1):
            key = hash_step(key, letters[end - 1])
            word = -1 if two_words and start and end < count else find_unbarred(tries.index, letters + start, end - start, key, -INFINITY)
            piece[start][end] = word = word if word >= 0 and tries.index.status[word] & KNOWN else -1
            if word >= 0 and before[start].score + log_prob[word] > before[end].score:
                before[end] = Step(before[start].score + log_prob[word], word, start, 0)
    for start in range(count - 1, -1, -1):
        for end in range(start + 1, count + 1):
            word = piece[start][end]
            if word >= 0 and after[end].score + log_prob[word] > after[start].score:
                after[start] = Step(after[end].score + log_prob[word], word, end, 0)
    for start in range(count):
        for end in range(start + MIN_GUESSED_LENGTH, count + (start > 0)):
            around = before[start].score + after[end].score
            if around == -INFINITY or (two_words and start and end < count):
                continue
            if piece[start][end] >= 0 and log_prob[piece[start][end]] > common:
                continue
            found.hits.clear()
            tries.search(letters + start, end - start, 1, floor - around, edit_cost, INFINITY, limit, found)
            if found.hits.size():
                floor = max(floor, around - found.hits[0].first - edit_cost)
            for hit in range(found.hits.size()):
                phrase.first, place = found.hits[hit].first - around, start
                phrase.second.clear()
                while place:
                    phrase.second.push_back(before[place].word)
                    place = before[place].start
                reverse(phrase.second.begin(), phrase.second.end())
                phrase.second.push_back(found.hits[hit].second)
                place = end
                while place < count:
                    phrase.second.push_back(after[place].word)
                    place = after[place].start
                phrases.push_back(phrase)
    add_best(phrases, limit, floor, row, found)
