from libc.stdint cimport int32_t, uint32_t, uint64_t
from libcpp.pair cimport pair
from libcpp.string cimport string
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ghmm.kernels.trie_nodes cimport ENDS_WORD, LETTER, STEPS_PER_NAT, Guide, Node
from ghmm.kernels.vocabulary cimport WordIndex

cdef enum:
    LONGEST = 62  # a typed word must fit the bits of one integer
    FARTHEST = 3


ctypedef pair[float, int32_t] Hit  # cost (minus the score), word


cdef struct Automaton:
    # Bit p of reached[e]: the path spells the first p typed letters with e edits. swapping[e]: half of a swap is read.
    uint64_t reached[FARTHEST + 1]
    uint64_t swapping[FARTHEST + 1]


cdef struct Prefix:  # a node that a walk has reached
    uint32_t node
    int32_t parent  # the index of the prefix that is one letter shorter
    Automaton states


cdef class Found:
    cdef vector[int32_t] rows, ends, words  # phrase i is words[ends[i - 1]:ends[i]], and was found for rows[i]
    cdef vector[float] scores
    cdef vector[Hit] hits
    cdef vector[Prefix] prefixes

    cdef void clear(self) noexcept nogil
    cdef tuple as_arrays(self)


cdef inline void end_phrase(Found found, int32_t row, float score) noexcept nogil:
    found.rows.push_back(row)
    found.scores.push_back(score)
    found.ends.push_back(found.words.size())


cdef struct PastSearch:
    bint is_made
    float floor
    int32_t first, end  # of its phrases in `Memo.found`


cdef class Memo:
    cdef Found found
    cdef unordered_map[string, PastSearch] searches
    cdef string key

    cdef PastSearch* look_up(self, const int32_t* letters, int count, int variant) noexcept nogil
    cdef bint must_search(self, PastSearch* past, float floor) noexcept nogil
    cdef void copy(self, PastSearch* past, float floor, int32_t row, Found found) noexcept nogil


cdef class Tries:
    cdef object arrays
    cdef WordIndex index
    cdef vector[const Node*] roots  # forward and backward in turn
    cdef vector[Guide] guides  # one for each trie

    cdef void search(self, const int32_t* typed, int count, int distance, float floor, float edit_cost, float margin,
                     Py_ssize_t limit, Found found) noexcept nogil
    cdef void find_nearest(self, const int32_t* typed, int count, int distance, float floor, float edit_cost,
                           float margin, Py_ssize_t limit, int32_t row, Found found) noexcept nogil
