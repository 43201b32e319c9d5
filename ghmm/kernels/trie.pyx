# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Finds the known words within a few edits of a string, by walking tries with a bit-parallel automaton.

Few edits can fall in both halves of a word at once. So one walk reads forwards and allows few edits in the first half,
another reads backwards and allows few in the second, and neither fans out near its root.
"""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset
from libcpp.algorithm cimport reverse_copy, sort
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport floats, hash_run, int_array, ints, matrix, uints
from ghmm.kernels.rows cimport Strings
from ghmm.kernels.words cimport BARRED, WordIndex

cdef enum:
    LETTER = 0x1FFFFF
    ENDS_WORD = 0x200000
    STEPS_PER_NAT = 8


def build_trie(Strings words not None, cnp.ndarray log_probs):
    """The nodes of sorted, distinct `words` in breadth-first order, and one more that closes the last's children."""
    cdef const float* log_prob = floats(log_probs, words.count)
    cdef vector[Node] nodes
    cdef vector[int32_t] lows, highs, depths
    cdef size_t node = 0
    cdef int32_t low, high, depth, letter
    cdef float best
    with nogil:
        nodes.push_back(Node(0, 0))
        lows.push_back(0)
        highs.push_back(words.count)
        depths.push_back(0)
        while node < nodes.size():
            nodes[node].first_child = nodes.size()
            low, depth = lows[node], depths[node]
            while low < highs[node]:
                if words.at[low + 1] - words.at[low] <= depth:
                    nodes[node].label |= ENDS_WORD
                    low += 1
                    continue
                letter, high, best = words.data[words.at[low] + depth], low, -INFINITY
                while (high < highs[node] and words.at[high + 1] - words.at[high] > depth
                       and words.data[words.at[high] + depth] == letter):
                    best = max(best, log_prob[high])
                    high += 1
                nodes.push_back(Node(letter | <uint32_t>min(max(-best * STEPS_PER_NAT, 0), 255) << 24, 0))
                lows.push_back(low)
                highs.push_back(high)
                depths.push_back(depth + 1)
                low = high
            node += 1
        nodes.push_back(Node(0, nodes.size()))
    cdef cnp.ndarray result = matrix(nodes.size(), 2, cnp.NPY_UINT32)
    memcpy(uints(result, -1), nodes.data(), nodes.size() * sizeof(Node))
    return result


cdef struct Automaton:
    # Bit p of reached[e]: the path spells the first p typed letters with e edits. swapping[e]: half of a swap is read.
    uint64_t reached[FARTHEST + 1]
    uint64_t swapping[FARTHEST + 1]


cdef struct Walk:
    const Node* nodes
    int32_t typed[LONGEST]
    int32_t path[LONGEST + FARTHEST + 1]
    uint64_t places[256]  # by a letter's low byte: bit p + 1 is set if typed[p] has that byte
    uint64_t allowed[FARTHEST + 1]
    int32_t rarest[FARTHEST + 1]  # the greatest rarity that still reaches the floor, by edits
    int count, distance
    bint backwards, narrow
    float floor, edit_cost


cdef inline int advance(const Walk* walk, const Automaton* old, uint64_t match, Automaton* new) noexcept nogil:
    """Reads a letter; gives the fewest edits still alive, or -1."""
    cdef int edits, fewest = -1
    new.reached[0], new.swapping[0] = old.reached[0] << 1 & match, 0
    if new.reached[0]:
        fewest = 0
    for edits in range(1, walk.distance + 1):
        new.reached[edits] = walk.allowed[edits] & (
            old.reached[edits] << 1 & match | old.swapping[edits] & match << 1
            | old.reached[edits - 1] | (old.reached[edits - 1] | new.reached[edits - 1]) << 1
        )
        new.swapping[edits] = old.reached[edits - 1] << 2 & match & walk.allowed[edits]
        if fewest < 0 and new.reached[edits] | new.swapping[edits]:
            fewest = edits
    return fewest


cdef inline uint64_t places_of(const Walk* walk, int32_t letter) noexcept nogil:
    cdef uint64_t places = walk.places[letter & 0xFF]
    cdef int i
    if places and (letter > 0xFF or not walk.narrow):
        for i in range(walk.count):
            if walk.typed[i] != letter:
                places &= ~(2ULL << i)
    return places


cdef void report(WordIndex index, Walk* walk, int length, int edits, vector[Hit]& hits) noexcept nogil:
    cdef int32_t turned[LONGEST + FARTHEST + 1]
    cdef const int32_t* letters = walk.path
    cdef size_t i
    if walk.backwards:
        reverse_copy(letters, letters + length, &turned[0])
        letters = turned
    cdef int32_t word = index.find(letters, length, hash_run(0, letters, length))
    if word < 0 or index.status[word] & BARRED:
        return
    cdef float cost = edits * walk.edit_cost - index.log_prob[word]
    if -cost < walk.floor:
        return
    for i in range(hits.size()):
        if hits[i].second == word:
            hits[i].first = min(hits[i].first, cost)
            return
    hits.push_back(Hit(cost, word))


cdef void descend(WordIndex index, Walk* walk, uint32_t node, int depth, const Automaton* state,
                  vector[Hit]& hits) noexcept nogil:
    cdef Automaton missed, matched
    cdef const Automaton* after
    cdef int edits, fewest, fewest_missed = advance(walk, state, 0, &missed)
    cdef uint32_t child, label
    cdef uint64_t match
    for child in range(walk.nodes[node].first_child, walk.nodes[node + 1].first_child):
        label = walk.nodes[child].label
        match = places_of(walk, label & LETTER)
        if match:
            fewest, after = advance(walk, state, match, &matched), &matched
        else:
            fewest, after = fewest_missed, &missed
        if fewest < 0 or <int32_t>(label >> 24) > walk.rarest[max(fewest, 1)]:
            continue
        walk.path[depth] = label & LETTER
        if label & ENDS_WORD:
            for edits in range(walk.distance + 1):
                if after.reached[edits] >> walk.count & 1:
                    if edits and <int32_t>(label >> 24) <= walk.rarest[edits]:
                        report(index, walk, depth + 1, edits, hits)
                    break
        descend(index, walk, child, depth + 1, after, hits)


cdef class Tries:
    """Pairs of a forward and a backward trie over the known words of `index`."""

    def __init__(self, WordIndex index not None, tries):
        self.index, self.arrays = index, tries
        for nodes in tries:
            self.roots.push_back(<const Node*>uints(nodes, -1))

    cdef void search(self, const int32_t* typed, int count, int distance, float floor, float edit_cost,
                     vector[Hit]& hits) noexcept nogil:
        """Sets `hits` to the other words whose log probability, less `edit_cost` an edit, reaches `floor`; best first."""
        cdef Walk walk
        cdef Automaton start
        cdef size_t trie
        cdef int i, half, few
        hits.clear()
        if not 0 < count <= LONGEST or distance < 1 or not floor + edit_cost < 0:
            return
        walk.count, walk.distance, walk.floor, walk.edit_cost = count, min(distance, FARTHEST), floor, edit_cost
        for trie in range(self.roots.size()):
            walk.nodes, walk.backwards, walk.narrow = self.roots[trie], trie % 2, True
            memset(walk.places, 0, sizeof(walk.places))
            for i in range(count):
                walk.typed[i] = typed[count - 1 - i if walk.backwards else i]
                walk.places[walk.typed[i] & 0xFF] |= 2ULL << i
                walk.narrow &= walk.typed[i] <= 0xFF
            half = count - count // 2 if walk.backwards else count // 2 + 1
            few = (walk.distance - walk.backwards) // 2
            for i in range(walk.distance + 1):
                walk.allowed[i] = (2ULL << count) - 1 & (~0ULL if i <= few else ~0ULL << half)
                walk.rarest[i] = <int32_t>max(min(-(floor + i * edit_cost) * STEPS_PER_NAT, 255), -1)
                start.reached[i] = start.reached[i - 1] << 1 & walk.allowed[i] if i else 1
                start.swapping[i] = 0
            descend(self.index, &walk, 0, 0, &start, hits)
        sort(hits.begin(), hits.end())

    def near(self, Strings typed not None, cnp.ndarray distances, cnp.ndarray floors, float edit_cost, float margin,
             Py_ssize_t limit):
        """The (index into `typed`, word id) of each string's best `limit` neighbours within `margin` of its best."""
        cdef const int32_t* distance = ints(distances, typed.count)
        cdef const float* floor = floats(floors, typed.count)
        cdef vector[int32_t] rows, words
        cdef vector[Hit] hits
        cdef Py_ssize_t row, i
        cdef int reach
        cdef float lowest
        with nogil:
            for row in range(typed.count):
                lowest = floor[row]
                hits.clear()
                # A good near word raises the floor, which spares most of the far search.
                for reach in range(1, min(distance[row], FARTHEST) + 1):
                    self.search(typed.data + typed.at[row], typed.at[row + 1] - typed.at[row], reach, lowest, edit_cost, hits)
                    if hits.size():
                        lowest = max(lowest, -hits[0].first - margin)
                    if <Py_ssize_t>hits.size() >= limit > 0:
                        lowest = max(lowest, -hits[limit - 1].first)
                for i in range(min(<Py_ssize_t>hits.size(), limit)):
                    if -hits[i].first >= lowest:
                        rows.push_back(row)
                        words.push_back(hits[i].second)
        return int_array(rows), int_array(words)
