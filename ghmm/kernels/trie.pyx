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
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport floats, hash_run, hash_step, int_array, ints, matrix, prefetch, uints
from ghmm.kernels.rows cimport Rows, Strings
from ghmm.kernels.vocabulary cimport BARRED, WordIndex

cdef enum:
    LETTER = 0x1FFFFF
    ENDS_WORD = 0x200000
    STEPS_PER_NAT = 8
    SPARE = 3  # how far below its floor a word is searched the second time, to spare a third


cdef struct Search:
    bint is_made
    float floor
    Py_ssize_t start, end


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
    int32_t rarest  # the greatest rarity that still reaches the floor
    int count, distance
    bint backwards, narrow
    float floor, edit_cost


cdef inline float price(int edits, float edit_cost) noexcept nogil:
    """A third edit costs as much as the first two, since it is as much rarer as it is dearer to search for."""
    return (1 << edits >> 1) * edit_cost


cdef inline bint advance(const Walk* walk, const Automaton* old, uint64_t match, Automaton* new) noexcept nogil:
    """Reads a letter; gives whether any state is still alive."""
    cdef int edits
    cdef uint64_t alive = old.reached[0] << 1 & match
    new.reached[0], new.swapping[0] = alive, 0
    for edits in range(1, walk.distance + 1):
        new.reached[edits] = walk.allowed[edits] & (
            old.reached[edits] << 1 & match | old.swapping[edits] & match << 1
            | old.reached[edits - 1] | (old.reached[edits - 1] | new.reached[edits - 1]) << 1
        )
        new.swapping[edits] = old.reached[edits - 1] << 2 & match & walk.allowed[edits]
        alive |= new.reached[edits] | new.swapping[edits]
    return alive != 0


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
    cdef float cost = price(edits, walk.edit_cost) - index.log_prob[word]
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
    cdef int edits
    cdef bint survives_miss = advance(walk, state, 0, &missed)
    cdef uint32_t child, label
    cdef uint64_t match
    prefetch(walk.nodes + walk.nodes[walk.nodes[node].first_child].first_child)
    for child in range(walk.nodes[node].first_child, walk.nodes[node + 1].first_child):
        label = walk.nodes[child].label
        match = places_of(walk, label & LETTER)
        if not (<int32_t>(label >> 24) <= walk.rarest) & (survives_miss | (match != 0)):
            continue
        if match and not advance(walk, state, match, &matched):
            continue
        after = &matched if match else &missed
        walk.path[depth] = label & LETTER
        if label & ENDS_WORD:
            for edits in range(walk.distance + 1):
                if after.reached[edits] >> walk.count & 1:
                    if edits == walk.distance:
                        report(index, walk, depth + 1, edits, hits)
                    break
        if walk.nodes[child].first_child < walk.nodes[child + 1].first_child:
            descend(index, walk, child, depth + 1, after, hits)


cdef class Tries:
    """Pairs of a forward and a backward trie over the known words of `index`."""

    def __init__(self, WordIndex index not None, tries):
        self.index, self.arrays = index, tries
        for nodes in tries:
            self.roots.push_back(<const Node*>uints(nodes, -1))

    cdef void search(self, const int32_t* typed, int count, int distance, float floor, float edit_cost,
                     vector[Hit]& hits) noexcept nogil:
        """Adds to `hits`, best first, the words `distance` edits away that reach `floor` after paying for those.

        Nearer words may be added too, as if they were that far, unless `hits` holds them already.
        """
        cdef Walk walk
        cdef Automaton start
        cdef size_t trie
        cdef int i, half, few
        if not 0 < count <= LONGEST or not 0 < distance <= FARTHEST or not floor + price(distance, edit_cost) < 0:
            return
        walk.count, walk.distance, walk.floor, walk.edit_cost = count, distance, floor, edit_cost
        walk.rarest = <int32_t>min(-(floor + price(distance, edit_cost)) * STEPS_PER_NAT, 255)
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
                start.reached[i] = start.reached[i - 1] << 1 & walk.allowed[i] if i else 1
                start.swapping[i] = 0
            descend(self.index, &walk, 0, 0, &start, hits)
        sort(hits.begin(), hits.end())

    def near(self, Strings typed not None, distances, cnp.ndarray floors, float edit_cost, float margin, Py_ssize_t limit):
        """Each string's best `limit` neighbours within `margin` of its best, as (index into `typed`, rows of one word).

        `distances` is one number or an array.
        """
        cdef const int32_t* distance = ints(distances, typed.count) if isinstance(distances, cnp.ndarray) else <int32_t*>NULL
        cdef int reach, farthest = distances if distance == NULL else 0
        cdef const float* floor = floats(floors, typed.count)
        cdef vector[int32_t] rows, ends, words
        cdef vector[Hit] hits, remembered
        cdef unordered_map[uint64_t, Search] searches
        cdef Search* done
        cdef const int32_t* letters
        cdef Py_ssize_t row, i, count
        cdef float lowest
        with nogil:
            for row in range(typed.count):
                letters, count = typed.data + typed.at[row], typed.at[row + 1] - typed.at[row]
                farthest = min(distance[row] if distance != NULL else farthest, FARTHEST)
                # Words repeat, and what a low floor found holds what a higher one would.
                done = &searches[hash_step(hash_run(0, letters, count), farthest)]
                if not done.is_made or floor[row] < done.floor:
                    lowest = floor[row] - SPARE * done.is_made
                    done[0] = Search(True, lowest, remembered.size(), 0)
                    hits.clear()
                    # A good near word raises the floor, which spares most of the far search.
                    for reach in range(1, farthest + 1):
                        self.search(letters, count, reach, lowest, edit_cost, hits)
                        if hits.size():
                            lowest = max(lowest, -hits[0].first - margin)
                        if <Py_ssize_t>hits.size() >= limit > 0:
                            lowest = max(lowest, -hits[limit - 1].first)
                    for i in range(min(<Py_ssize_t>hits.size(), limit)):
                        if -hits[i].first >= lowest:
                            remembered.push_back(hits[i])
                    done.end = remembered.size()
                for i in range(done.start, done.end):
                    if -remembered[i].first < floor[row]:
                        break
                    rows.push_back(row)
                    words.push_back(remembered[i].second)
                    ends.push_back(words.size())
        return int_array(rows), (<Rows>Rows.__new__(Rows)).fill(ends, words)
