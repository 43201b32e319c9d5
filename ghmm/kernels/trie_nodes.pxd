# The nodes of a trie, and what is derived from them to shorten a walk.
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libcpp.vector cimport vector

cdef extern from *:
    """
    #if defined(_MSC_VER)
    #include <intrin.h>
    static inline int ghmm_lowest_bit(unsigned long long bits) { unsigned long i; _BitScanForward64(&i, bits); return (int)i; }
    #else
    #define ghmm_lowest_bit __builtin_ctzll
    #endif
    """
    int lowest_bit "ghmm_lowest_bit"(uint64_t bits) noexcept nogil

cdef enum:
    # The parts of `Node.label`. Bits 24 to 31 hold the rarity, -log P * STEPS_PER_NAT, of the commonest word below.
    LETTER = 0x1FFFFF
    ENDS_WORD = 0x200000
    STEPS_PER_NAT = 8
    # A summary of some strings has bit `letter % LETTER_BITS` for each of their letters and, above those, bit
    # `length % 8` for each of their lengths.
    LETTER_BITS = 24
    ALL_LETTERS = 0xFFFFFF
    BUCKETS = 32
    INDEXED_NODES = 65536  # the first nodes, which have the most children, note which letters those have


cdef struct Node:
    uint32_t label
    uint32_t first_child


cdef struct Guide:
    vector[uint32_t] suffixes  # what `summarize_suffixes` gives
    vector[uint32_t] child_buckets  # for each indexed node, a bit for each bucket that holds a child's letter
    int32_t first_letter  # of the buckets


cdef inline uint32_t letter_bit(uint32_t letter) noexcept nogil:
    return 1U << letter % LETTER_BITS


cdef inline uint32_t length_bit(int length) noexcept nogil:
    return 1U << (LETTER_BITS + (length & 7))


cdef inline int count_bits(uint32_t bits) noexcept nogil:
    bits -= bits >> 1 & 0x55555555U
    bits = (bits & 0x33333333U) + (bits >> 2 & 0x33333333U)
    return ((bits + (bits >> 4)) & 0x0F0F0F0FU) * 0x01010101U >> 24


cdef inline int bucket_of(int32_t letter, int32_t first_letter) noexcept nogil:
    """Keeps the order of letters. Those of the main script get a bucket each, and the others share the outer two."""
    return min(max(letter - first_letter, 0), BUCKETS - 1)


cdef inline int32_t main_script(const Node* nodes) noexcept nogil:
    """The first of the `BUCKETS` consecutive code points that begin the most two-letter prefixes."""
    cdef uint32_t low, high
    cdef int32_t best = 0
    cdef Py_ssize_t prefixes, most = -1
    high = nodes[0].first_child
    for low in range(nodes[0].first_child, nodes[1].first_child):
        while high < nodes[1].first_child and (nodes[high].label & LETTER) < (nodes[low].label & LETTER) + BUCKETS - 1:
            high += 1
        prefixes = <Py_ssize_t>nodes[high].first_child - <Py_ssize_t>nodes[low].first_child
        if prefixes > most:
            best, most = (nodes[low].label & LETTER) - 1, prefixes
    return best


cdef inline void index_children(const Node* nodes, int32_t first_letter, vector[uint32_t]& child_buckets) noexcept nogil:
    cdef size_t node
    cdef uint32_t child
    for node in range(child_buckets.size()):
        for child in range(nodes[node].first_child, nodes[node + 1].first_child):
            child_buckets[node] |= 1U << bucket_of(nodes[child].label & LETTER, first_letter)


cdef inline void summarize_suffixes(const Node* nodes, vector[uint32_t]& summaries) noexcept nogil:
    """For each node, the summary of the strings that lead from it to the end of a word. Children follow parents."""
    cdef Py_ssize_t node
    cdef uint32_t child, below, lengths
    for node in range(<Py_ssize_t>summaries.size() - 1, -1, -1):
        below = 0
        for child in range(nodes[node].first_child, nodes[node + 1].first_child):
            below |= summaries[child] | letter_bit(nodes[child].label & LETTER)
        lengths = below >> LETTER_BITS
        lengths = lengths << 1 | lengths >> 7 | (nodes[node].label & ENDS_WORD != 0)
        summaries[node] = below & ALL_LETTERS | lengths << LETTER_BITS


cdef inline void make_guide(const Node* nodes, Py_ssize_t count, Guide* guide) noexcept nogil:
    guide.first_letter = main_script(nodes)
    guide.suffixes.resize(count)
    guide.child_buckets.resize(min(count, INDEXED_NODES))
    summarize_suffixes(nodes, guide.suffixes)
    index_children(nodes, guide.first_letter, guide.child_buckets)
