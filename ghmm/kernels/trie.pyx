# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Finds the known words within a few edits of a string, by walking tries with a bit-parallel automaton.

Few edits can fall in both halves of a word at once. So one walk reads forwards and allows few edits in the first half,
another reads backwards and allows few in the second, and neither fans out near its root. Each node also
knows which letters and lengths occur below it, so a walk turns back before it enters a subtree that cannot match.
"""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset
from libcpp.algorithm cimport lower_bound, reverse, sort
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport floats, hash_run, int_array, ints, matrix, prefetch, uints
from ghmm.kernels.prefix_search cimport DEEPEST, ROW, find_completions, next_row
from ghmm.kernels.rows cimport Rows, Strings
from ghmm.kernels.trie_nodes cimport (
    ALL_LETTERS, ENDS_WORD, LETTER, STEPS_PER_NAT, Guide, Node, bucket_of, count_bits, length_bit, letter_bit, lowest_bit,
    make_guide
)
from ghmm.kernels.vocabulary cimport BARRED, WordIndex

cdef enum:
    SPARE = 3  # how far below its floor a string is searched the second time, to spare a third
    MEMO_SIZE = 40_000  # strings and phrases, which take about 3 MB
    SLOTS = 32  # of the table of typed letters
    SEVERAL = -1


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


cdef struct Walk:
    const Node* nodes
    const uint32_t* suffixes
    const uint32_t* child_buckets  # for each of the first `indexed_nodes`, a bit for each bucket that holds a child
    uint32_t indexed_nodes
    int32_t first_letter
    uint32_t bucket_bit[LONGEST]  # of typed[p]
    int32_t typed[LONGEST]
    uint32_t rest[LONGEST + 1]  # the summary of typed[p:]
    uint32_t near_lengths[LONGEST + 1]  # the bits of the lengths within 1 of that
    uint64_t places[SLOTS]  # by `letter % SLOTS`: bit p + 1 is set if typed[p] falls in that slot
    int32_t letter_of[SLOTS]  # the typed letter in a slot, or SEVERAL
    uint64_t allowed[FARTHEST + 1]  # the states that may be reached with so many edits
    int32_t rarest  # the greatest rarity that still reaches the floor
    int count, distance
    Py_ssize_t limit
    bint backwards
    float floor, edit_cost, margin


cdef inline float price(int edits, float edit_cost) noexcept nogil:
    """A third edit costs as much as the first two, since it is as much rarer as it is dearer to search for."""
    return (1 << edits >> 1) * edit_cost


cdef inline bint advance(const Walk* walk, int distance, const Automaton* old, uint64_t match, Automaton* new) noexcept nogil:
    """Reads a letter; gives whether any state is still alive."""
    cdef int edits
    cdef uint64_t alive = old.reached[0] << 1 & match
    new.reached[0], new.swapping[0] = alive, 0
    for edits in range(1, distance + 1):
        new.reached[edits] = walk.allowed[edits] & (
            old.reached[edits] << 1 & match | old.swapping[edits] & match << 1
            | old.reached[edits - 1] | (old.reached[edits - 1] | new.reached[edits - 1]) << 1
        )
        new.swapping[edits] = old.reached[edits - 1] << 2 & match & walk.allowed[edits]
        alive |= new.reached[edits] | new.swapping[edits]
    return alive != 0


cdef inline uint64_t places_of(const Walk* walk, int32_t letter) noexcept nogil:
    """Bit p + 1 is set if typed[p] is this letter."""
    cdef uint64_t places = walk.places[letter & (SLOTS - 1)]
    cdef int32_t held = walk.letter_of[letter & (SLOTS - 1)]
    cdef int i
    if held != SEVERAL:
        return places * (held == letter)
    for i in range(walk.count):
        if walk.typed[i] != letter:
            places &= ~(2ULL << i)
    return places


cdef inline void extend(const Walk* walk, int distance, int32_t parent, uint32_t child, const Automaton* states,
                        vector[Prefix]& prefixes) noexcept nogil:
    """Queues `child`, whose letter led to `states`, with those of them that can still reach a word below it."""
    cdef int edits, place
    cdef uint64_t bits, alive, exact = 0, with_edit = 0
    cdef uint32_t missing, suffixes = walk.suffixes[child]
    bits = states.reached[distance]  # no edit is left, so every typed letter must occur below
    while bits:
        place = lowest_bit(bits)
        exact |= <uint64_t>(walk.rest[place] & ~suffixes == 0) << place
        bits &= bits - 1
    bits = states.reached[distance - 1]  # one is left, so all but one must
    while bits:
        place = lowest_bit(bits)
        missing = walk.rest[place] & ~suffixes & ALL_LETTERS
        with_edit |= <uint64_t>((missing & (missing - 1) == 0) & (walk.near_lengths[place] & suffixes != 0)) << place
        bits &= bits - 1
    alive = exact | with_edit | states.swapping[distance]
    for edits in range(1, distance):
        alive |= states.swapping[edits] | states.reached[edits - 1]
    if (alive != 0) & (<int32_t>(walk.nodes[child].label >> 24) <= walk.rarest):
        prefetch(walk.nodes + walk.nodes[child].first_child)
        prefetch(walk.suffixes + walk.nodes[child].first_child)
        prefetch(walk.child_buckets + min(child, walk.indexed_nodes))
        prefixes.push_back(Prefix(child, parent, states[0]))
        prefixes.back().states.reached[distance] = exact
        prefixes.back().states.reached[distance - 1] = with_edit


cdef inline void raise_floor(Walk* walk, const vector[Hit]& hits) noexcept nogil:
    """Good words raise the floor, which spares much of the search that is left."""
    if hits.size():
        walk.floor = max(walk.floor, -hits[0].first - walk.margin)
        if <Py_ssize_t>hits.size() >= walk.limit:
            walk.floor = max(walk.floor, -hits[hits.size() - 1].first)
    walk.rarest = <int32_t>max(min(-(walk.floor + price(walk.distance, walk.edit_cost)) * STEPS_PER_NAT, 255), -1)


cdef void report(WordIndex index, Walk* walk, const Prefix* prefixes, int32_t last, vector[Hit]& hits) noexcept nogil:
    """Adds the word that ends with the prefix `last`."""
    cdef int32_t letters[LONGEST + FARTHEST + 1]
    cdef int length = 0
    cdef size_t i
    while last > 0:
        letters[length], last = walk.nodes[prefixes[last].node].label & LETTER, prefixes[last].parent
        length += 1
    if not walk.backwards:
        reverse(&letters[0], &letters[length])
    cdef int32_t word = index.find(letters, length, hash_run(0, letters, length))
    if word < 0 or index.status[word] & BARRED:
        return
    cdef float cost = price(walk.distance, walk.edit_cost) - index.log_prob[word]
    if -cost < walk.floor:
        return
    for i in range(hits.size()):
        if hits[i].second == word:
            return  # the other walk found it, or a search for fewer edits did
    hits.insert(lower_bound(hits.begin(), hits.end(), Hit(cost, word)), Hit(cost, word))
    if <Py_ssize_t>hits.size() > walk.limit:
        hits.pop_back()
    raise_floor(walk, hits)


cdef inline void walk_trie(WordIndex index, Walk* walk, int distance, Found found) noexcept nogil:
    """Breadth first, so that the children of one node are fetched from memory while those of others are read."""
    cdef Prefix prefix
    cdef int32_t current = 0
    cdef uint64_t with_fewer
    cdef int edits
    while current < <int32_t>found.prefixes.size():
        prefix, with_fewer = found.prefixes[current], 0
        if <int32_t>(walk.nodes[prefix.node].label >> 24) <= walk.rarest:
            for edits in range(distance):
                with_fewer |= prefix.states.reached[edits]
            if (prefix.states.reached[distance] & ~with_fewer) >> walk.count & 1:
                if walk.nodes[prefix.node].label & ENDS_WORD:
                    report(index, walk, found.prefixes.data(), current, found.hits)
            extend_by_children(walk, distance, current, prefix.node, &prefix.states, found.prefixes)
        current += 1


cdef inline void extend_by_children(const Walk* walk, int distance, int32_t parent, uint32_t node, const Automaton* states,
                                    vector[Prefix]& prefixes) noexcept nogil:
    cdef Automaton missed, matched
    cdef uint32_t child, first = walk.nodes[node].first_child, end = walk.nodes[node + 1].first_child
    cdef uint32_t present, wanted = 0, letters = 0, lengths = ~0U, below
    cdef uint64_t match, useful = 0, bits = 0
    cdef int edits, bucket
    cdef bint survives_miss = advance(walk, distance, states, 0, &missed)
    for edits in range(distance + 1):  # the typed letters that some state can read next
        useful |= states.reached[edits] << 1 | states.swapping[edits] >> 1
        if edits:
            useful |= states.reached[edits - 1] << 2 & walk.allowed[edits]
    useful &= (2ULL << walk.count) - 2

    if not survives_miss and node < walk.indexed_nodes:
        while useful:
            wanted |= walk.bucket_bit[lowest_bit(useful) - 1]
            useful &= useful - 1
        present = walk.child_buckets[node]
        wanted &= present
        while wanted:
            bucket = lowest_bit(wanted)
            wanted &= wanted - 1
            child = first + count_bits(present & ((1U << bucket) - 1))  # each earlier bucket has a child at least
            while child < end and bucket_of(walk.nodes[child].label & LETTER, walk.first_letter) <= bucket:
                if bucket_of(walk.nodes[child].label & LETTER, walk.first_letter) == bucket:
                    advance(walk, distance, states, places_of(walk, walk.nodes[child].label & LETTER), &matched)
                    extend(walk, distance, parent, child, &matched, prefixes)
                child += 1
        return

    for edits in range(distance):
        bits |= missed.reached[edits]
    if not bits:
        # A wrong letter here is the last edit, so the subtree must hold these letters and one of these lengths.
        bits, lengths = missed.reached[distance], 0
        while bits:
            letters = walk.rest[lowest_bit(bits)] & ALL_LETTERS
            lengths |= walk.rest[lowest_bit(bits)] & ~ALL_LETTERS
            bits &= bits - 1
    for child in range(first, end):
        match, below = places_of(walk, walk.nodes[child].label & LETTER) & useful, walk.suffixes[child]
        if (match != 0) | ((letters & ~below == 0) & (lengths & below != 0)):
            advance(walk, distance, states, match, &matched)
            extend(walk, distance, parent, child, &matched, prefixes)


cdef void read_typed(Walk* walk, const int32_t* typed) noexcept nogil:
    cdef int i, slot, left
    cdef uint32_t letters = 0
    memset(walk.places, 0, sizeof(walk.places))
    memset(walk.letter_of, 0, sizeof(walk.letter_of))
    for i in range(walk.count, -1, -1):
        left = walk.count - i
        if left:
            walk.typed[i] = typed[left - 1 if walk.backwards else i]
            letters |= letter_bit(walk.typed[i])
            walk.bucket_bit[i] = 1U << bucket_of(walk.typed[i], walk.first_letter)
            slot = walk.typed[i] & (SLOTS - 1)
            walk.letter_of[slot] = SEVERAL if walk.places[slot] and walk.letter_of[slot] != walk.typed[i] else walk.typed[i]
            walk.places[slot] |= 2ULL << i
        walk.rest[i] = letters | length_bit(left)
        walk.near_lengths[i] = length_bit(left - 1) | length_bit(left) | length_bit(left + 1)


cdef class Found:
    """The phrases that one search finds for many strings, and its working memory."""

    def __cinit__(self):
        self.prefixes.reserve(128)
        self.hits.reserve(32)

    cdef void clear(self) noexcept nogil:
        self.rows.clear()
        self.ends.clear()
        self.words.clear()
        self.scores.clear()

    cdef tuple as_arrays(self):
        return int_array(self.rows), (<Rows>Rows.__new__(Rows)).fill(self.ends, self.words)


cdef class Memo:
    """What one search has found before. Words repeat, and what a low floor found holds what a higher one would.

    The search must give its best phrases first, and only words of the lexicon. A memo is for one thread at a time.
    """

    def __cinit__(self):
        self.found = Found()

    cdef PastSearch* look_up(self, const int32_t* letters, int count, int variant) noexcept nogil:
        """The record of a string, which is new if it has none. `variant` tells apart searches with other settings."""
        if self.searches.size() + self.found.rows.size() > MEMO_SIZE:
            self.searches.clear()
            self.found.clear()
        self.key.assign(<const char*>letters, count * sizeof(int32_t))
        self.key.push_back(<char>variant)
        return &self.searches[self.key]

    cdef bint must_search(self, PastSearch* past, float floor) noexcept nogil:
        """If so, the caller searches down to `past.floor` into `self.found`, and sets `past.end`."""
        if past.is_made and past.floor <= floor:
            return False
        past[0] = PastSearch(True, floor - SPARE if past.is_made else floor, self.found.rows.size(), 0)
        return True

    cdef void copy(self, PastSearch* past, float floor, int32_t row, Found found) noexcept nogil:
        """Adds to `found`, as `row`, the phrases of a search that reach `floor`."""
        cdef int32_t phrase, i
        for phrase in range(past.first, past.end):
            if self.found.scores[phrase] < floor:
                break
            for i in range(self.found.ends[phrase - 1] if phrase else 0, self.found.ends[phrase]):
                found.words.push_back(self.found.words[i])
            end_phrase(found, row, self.found.scores[phrase])


cdef class Tries:
    """Pairs of a forward and a backward trie over the known words of `index`."""

    def __init__(self, WordIndex index not None, tries):
        self.index, self.arrays = index, tries
        for nodes in tries:
            self.roots.push_back(<const Node*>uints(nodes, -1))
            self.guides.resize(self.roots.size())
            make_guide(self.roots.back(), len(nodes) - 1, &self.guides.back())

    cdef void search(self, const int32_t* typed, int count, int distance, float floor, float edit_cost, float margin,
                     Py_ssize_t limit, Found found) noexcept nogil:
        """Adds to `found.hits`, best first, the words `distance` edits away that reach `floor` after paying for those.

        It keeps the best `limit`. Words that trail the best by more than `margin` may be missed.
        Nearer words may be added too, as if they were that far, unless it holds them already.
        """
        cdef Walk walk
        cdef Automaton start
        cdef Guide* guide
        cdef size_t trie
        cdef int i, half, few
        if not 0 < count <= LONGEST or not 0 < distance <= FARTHEST or limit < 1:
            return
        walk.count, walk.distance, walk.floor, walk.edit_cost = count, distance, floor, edit_cost
        walk.margin, walk.limit = margin, limit
        raise_floor(&walk, found.hits)
        if not walk.floor + price(distance, edit_cost) < 0:
            return
        for trie in range(self.roots.size()):
            walk.nodes, walk.backwards, guide = self.roots[trie], trie % 2, &self.guides[trie]
            walk.suffixes, walk.first_letter = guide.suffixes.data(), guide.first_letter
            walk.child_buckets, walk.indexed_nodes = guide.child_buckets.data(), guide.child_buckets.size()
            read_typed(&walk, typed)
            half = count - count // 2 if walk.backwards else count // 2 + 1
            few = (walk.distance - walk.backwards) // 2
            for i in range(walk.distance + 1):
                walk.allowed[i] = (2ULL << count) - 1 & (~0ULL if i <= few else ~0ULL << half)
                start.reached[i] = start.reached[i - 1] << 1 & walk.allowed[i] if i else 1
                start.swapping[i] = 0
            found.prefixes.assign(1, Prefix(0, -1, start))
            # Given a constant distance, the compiler unrolls the loops over edits.
            if distance == 1:
                walk_trie(self.index, &walk, 1, found)
            elif distance == 2:
                walk_trie(self.index, &walk, 2, found)
            else:
                walk_trie(self.index, &walk, 3, found)

    cdef void find_nearest(self, const int32_t* typed, int count, int distance, float floor, float edit_cost,
                           float margin, Py_ssize_t limit, int32_t row, Found found) noexcept nogil:
        """Adds to `found`, as `row`, the best `limit` words within `distance` edits and within `margin` of the best."""
        cdef int edits
        cdef size_t i
        found.hits.clear()
        for edits in range(1, min(distance, FARTHEST) + 1):
            self.search(typed, count, edits, floor, edit_cost, margin, limit, found)
        for i in range(found.hits.size()):
            if -found.hits[i].first >= -found.hits[0].first - margin:
                found.words.push_back(found.hits[i].second)
                end_phrase(found, row, -found.hits[i].first)

    def near(self, Strings typed not None, distances, cnp.ndarray floors, float edit_cost, float margin, Py_ssize_t limit):
        """`find_nearest` for each string, as (index into `typed`, rows of one word). `distances` may be one number."""
        cdef const int32_t* distance = ints(distances, typed.count) if isinstance(distances, cnp.ndarray) else <int32_t*>NULL
        cdef int shared_distance = distances if distance == NULL else 0
        cdef const float* floor = floats(floors, typed.count)
        cdef Found found = Found()
        cdef Memo memo = Memo()
        cdef PastSearch* past
        cdef const int32_t* letters
        cdef int32_t row, count, edits
        with nogil:
            for row in range(typed.count):
                letters, count = typed.data + typed.at[row], typed.at[row + 1] - typed.at[row]
                edits = min(max(distance[row] if distance != NULL else shared_distance, 0), FARTHEST)
                past = memo.look_up(letters, count, edits)
                if memo.must_search(past, floor[row]):
                    self.find_nearest(letters, count, edits, past.floor, edit_cost, margin, limit, row, memo.found)
                    past.end = memo.found.rows.size()
                memo.copy(past, floor[row], row, found)
        return found.as_arrays()

    def completions(self, str typed not None, int distance, float edit_cost, float margin, Py_ssize_t limit,
                    Py_ssize_t budget):
        """The ids of the best `limit` words that begin within `distance` edits of `typed`, and `margin` of the best.

        A word scores its log probability less `edit_cost` for each edit. `budget` bounds the nodes visited in a trie.
        """
        cdef vector[int32_t] letters = [ord(letter) for letter in typed], words
        cdef vector[Hit] hits
        cdef size_t trie
        cdef Py_ssize_t i
        if not 0 < letters.size() < ROW:
            return int_array(words)
        with nogil:
            for trie in range(0, self.roots.size(), 2):
                find_completions(self.index, self.roots[trie], letters.data(), letters.size(), distance, edit_cost,
                                 margin, limit, budget, hits)
            sort(hits.begin(), hits.end())
            for i in range(<Py_ssize_t>hits.size() - 1, -1, -1):
                if <Py_ssize_t>words.size() < limit and hits[i].first >= hits.back().first - margin:
                    if words.empty() or words.back() != hits[i].second:  # a word may be in two tries
                        words.push_back(hits[i].second)
        return int_array(words)


def nearest_prefixes(str typed not None, Strings words not None):
    """For each word, the fewest edits from `typed` to a start of it, and the length of the longest such start."""
    cdef vector[int32_t] letters = [ord(letter) for letter in typed[: ROW - 1]], edits, lengths
    cdef uint8_t rows[3][ROW]
    cdef const int32_t* word
    cdef Py_ssize_t row
    cdef int i, count = letters.size(), fewest, length
    with nogil:
        for row in range(words.count):
            word, fewest, length = words.data + words.at[row], count, 0
            for i in range(count + 1):
                rows[0][i] = i
            for i in range(1, min(words.at[row + 1] - words.at[row], DEEPEST) + 1):
                next_row(letters.data(), count, word[i - 1], word[i - 2] if i > 1 else -1, rows[(i - 1) % 3],
                         rows[(i + 1) % 3], rows[i % 3])
                if rows[i % 3][count] <= fewest:
                    fewest, length = rows[i % 3][count], i
            edits.push_back(fewest)
            lengths.push_back(length)
    return int_array(edits), int_array(lengths)
