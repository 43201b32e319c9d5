# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""The inner loops of a substring error model (Brill and Moore 2000): alignment, scoring and search.

A rule rewrites up to WIDEST intended characters as up to WIDEST typed ones. Every string is read with a space before
and after it, so a rule can name the edge of a word. A character that is typed as it was meant costs nothing.
"""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport floats, hash_run, hash_step, int_array, zeros
from ghmm.kernels.rows cimport Rows, Strings, as_strings
from ghmm.kernels.scores cimport SEPARATOR, ScoreTable, lookup
from ghmm.kernels.trie cimport ENDS_WORD, LETTER, STEPS_PER_NAT, Node, Tries
from ghmm.kernels.vocabulary cimport BARRED

cdef enum:
    WIDEST = 4
    SPACE = 32
    LONGEST_WORD = 28  # letters of a word that the search can spell
    LONGEST_TYPED = 40
    MOST_WORDS = 4
    RULES_TRIED = 200  # for one typed substring, likeliest first; bounds what a model file can cost

MAX_RULE_LENGTH = WIDEST


cdef inline bint is_swap(str typed, Py_ssize_t i, str intended, Py_ssize_t j):
    return (i + 1 < len(typed) and j + 1 < len(intended) and typed[i] != intended[j]
            and typed[i] == intended[j + 1] and typed[i + 1] == intended[j])


def align(str typed not None, str intended not None, bint swaps=False):
    """A Levenshtein alignment, as the (typed offset, intended offset) of each cut between its columns, ends included.

    With `swaps`, two neighbours in the wrong order are one edit and one column.
    """
    cdef Py_ssize_t i, j, width = len(intended) + 1
    cdef vector[int32_t] rest = vector[int32_t]((len(typed) + 1) * width)  # edits needed from (i, j) to the end
    for i in range(len(typed), -1, -1):
        for j in range(width - 1, -1, -1):
            if i == len(typed) or j == width - 1:
                rest[i * width + j] = len(typed) - i + width - 1 - j
            else:
                rest[i * width + j] = min(rest[(i + 1) * width + j + 1] + (typed[i] != intended[j]),
                                          rest[(i + 1) * width + j] + 1, rest[i * width + j + 1] + 1)
                if swaps and is_swap(typed, i, intended, j):
                    rest[i * width + j] = min(rest[i * width + j], rest[(i + 2) * width + j + 2] + 1)
    i = j = 0
    cuts = [(0, 0)]
    while i < len(typed) or j < width - 1:
        if swaps and is_swap(typed, i, intended, j) and rest[i * width + j] == rest[(i + 2) * width + j + 2] + 1:
            i, j = i + 2, j + 2
        elif (i < len(typed) and j < width - 1
                and rest[i * width + j] == rest[(i + 1) * width + j + 1] + (typed[i] != intended[j])):
            i, j = i + 1, j + 1
        elif i < len(typed) and rest[i * width + j] == rest[(i + 1) * width + j] + 1:
            i += 1
        else:
            j += 1
        cuts.append((i, j))
    return cuts


cdef struct Rule:
    int32_t intended[WIDEST]
    int32_t length
    float score
    uint64_t first  # the `bit` of the first intended character; every bit if there is none


cdef struct Hypothesis:  # some whole words, and the first letters of one more
    float score  # log P(typed so far | these) + the log probabilities of the whole words
    float bound  # `score` + the log probability of the commonest word that the letters can still become
    int32_t nodes[2]  # where the letters lead in the lexicon's large trie and in that of added words; -1 for nowhere
    int32_t length  # of `letters`; -1 before the opening space
    int32_t word_count
    uint64_t key  # a hash of the words and the letters
    uint64_t next_bits  # the `bit` of each character that may follow; 0 until the hypothesis survives pruning
    int32_t words[MOST_WORDS]
    int32_t letters[LONGEST_WORD]


cdef inline void pad(Strings strings, Py_ssize_t row, vector[int32_t]& padded) noexcept nogil:
    padded.assign(1, SPACE)
    padded.insert(padded.end(), strings.data + strings.at[row], strings.data + strings.at[row + 1])
    padded.push_back(SPACE)


cdef inline uint64_t bit(int32_t character) noexcept nogil:
    """A set of these bits rules out most characters with one AND."""
    return 1ULL << (character & 63) if character != SPACE else 1ULL << 31


cdef inline int32_t child_of(const Node* trie, int32_t node, int32_t letter) noexcept nogil:
    cdef uint32_t child
    if node >= 0:
        for child in range(trie[node].first_child, trie[node + 1].first_child):
            if <int32_t>(trie[child].label & LETTER) == letter:
                return child
    return -1


cdef class Beam:
    """The hypotheses of one search, in a stack for each number of typed characters read."""

    cdef Tries tries
    cdef vector[vector[Hypothesis]] stacks
    cdef vector[float] cutoffs  # for each stack, the least bound that may enter it
    cdef vector[pair[float, int32_t]] order
    cdef vector[Hypothesis] survivors
    cdef float margin
    cdef int max_words

    cdef void extend(self, const Hypothesis* old, const int32_t* letters, int count, float score, int stack,
                     float cutoff) noexcept nogil:
        """Adds `old` with `count` more intended characters to a stack, if they spell words that reach `cutoff`."""
        cdef Hypothesis new
        cdef int i, trie
        cdef int32_t word
        cdef uint32_t rarity
        cdef bint ends_word
        new = old[0]
        new.next_bits = 0
        new.score += score
        new.bound += score
        for i in range(count):
            if letters[i] != SPACE:
                if not 0 <= new.length < LONGEST_WORD or new.word_count == self.max_words:
                    return
                rarity = 256
                for trie in range(2):
                    if new.nodes[trie] >= 0:
                        new.nodes[trie] = child_of(self.tries.roots[2 * trie], new.nodes[trie], letters[i])
                    if new.nodes[trie] >= 0:
                        rarity = min(rarity, self.tries.roots[2 * trie][new.nodes[trie]].label >> 24)
                if rarity == 256:
                    return
                new.bound = new.score - <float>rarity / STEPS_PER_NAT
                new.letters[new.length] = letters[i]
                new.length += 1
            else:
                if new.length >= 0:
                    ends_word = False
                    for trie in range(2):
                        ends_word |= new.nodes[trie] >= 0 and self.tries.roots[2 * trie][new.nodes[trie]].label & ENDS_WORD != 0
                    if not ends_word or not new.length:
                        return
                    word = self.tries.index.find(new.letters, new.length, hash_run(0, new.letters, new.length))
                    if word < 0 or self.tries.index.status[word] & BARRED:
                        return
                    new.words[new.word_count] = word
                    new.word_count += 1
                    new.score += self.tries.index.log_prob[word]
                new.bound, new.length = new.score, 0
                new.nodes[0], new.nodes[1] = 0, 0 if self.tries.roots.size() > 2 else -1
            if new.bound < cutoff:
                return
            new.key = hash_step(new.key, letters[i])
        if new.bound >= cutoff:
            self.stacks[stack].push_back(new)
            # A word's bound falls steeply at its first letters, so a hypothesis between words is no yardstick.
            if new.length > 0:
                self.cutoffs[stack] = max(self.cutoffs[stack], new.bound - self.margin)

    cdef uint64_t next_bits(self, const Hypothesis* hypothesis) noexcept nogil:
        cdef uint64_t bits = bit(SPACE) if hypothesis.length < 0 else 0
        cdef const Node* nodes
        cdef uint32_t child
        cdef int trie
        for trie in range(2):
            if hypothesis.nodes[trie] >= 0:
                nodes = self.tries.roots[2 * trie] + hypothesis.nodes[trie]
                if nodes.label & ENDS_WORD:
                    bits |= bit(SPACE)
                for child in range(nodes[0].first_child, nodes[1].first_child):
                    bits |= bit(self.tries.roots[2 * trie][child].label & LETTER)
        return bits

    cdef void prune(self, int stack, size_t width) noexcept nogil:
        """Leaves the best `width` distinct hypotheses of a stack, best first."""
        cdef size_t i, other
        cdef const Hypothesis* hypothesis
        self.order.clear()
        self.survivors.clear()
        for i in range(self.stacks[stack].size()):
            if self.stacks[stack][i].bound >= self.cutoffs[stack]:
                self.order.push_back(pair[float, int32_t](-self.stacks[stack][i].bound, i))
        sort(self.order.begin(), self.order.end())
        for i in range(self.order.size()):
            hypothesis = &self.stacks[stack][self.order[i].second]
            for other in range(self.survivors.size()):
                if self.survivors[other].key == hypothesis.key:
                    break
            else:
                self.survivors.push_back(hypothesis[0])
                if not hypothesis.next_bits:
                    self.survivors.back().next_bits = self.next_bits(hypothesis)
                if self.survivors.size() >= width:
                    break
        self.stacks[stack].swap(self.survivors)


cdef class SubstringRules:
    """Rule `i` types `typed[i]` for `intended[i]` with the log probability `scores[i]`, which is 0 at most.

    `unseen` is the score of inserting, deleting or replacing one character without a rule.
    """

    cdef ScoreTable table  # `intended SEPARATOR typed` -> score, and `intended` -> 0
    cdef unordered_map[uint64_t, vector[Rule]] by_typed  # by the hash of the typed side, likeliest first
    cdef float unseen

    def __init__(self, Strings intended not None, Strings typed not None, cnp.ndarray scores, float unseen):
        cdef const float* score = floats(scores, intended.count)
        cdef Py_ssize_t row, i
        cdef Rule rule
        cdef vector[Rule]* rules
        if typed.count != intended.count:
            raise ValueError("typed and intended differ in length")
        keys = {}
        for row in (-scores).argsort(kind="stable").tolist():
            rule.length, rule.score = intended.at[row + 1] - intended.at[row], score[row]
            if max(rule.length, typed.at[row + 1] - typed.at[row]) > WIDEST or not max(rule.score, unseen) <= 0:
                raise ValueError(f"a rule has up to {WIDEST} characters on each side, and a score of 0 at most")
            for i in range(rule.length):
                rule.intended[i] = intended.data[intended.at[row] + i]
            rule.first = bit(rule.intended[0]) if rule.length else ~0ULL
            rules = &self.by_typed[hash_run(0, typed.data + typed.at[row], typed.at[row + 1] - typed.at[row])]
            if rules.size() < RULES_TRIED:
                rules.push_back(rule)
            keys[intended[row]] = 0
            keys[intended[row] + chr(SEPARATOR) + typed[row]] = rule.score
        cdef cnp.ndarray values = zeros(len(keys), cnp.NPY_FLOAT32)
        values[:] = list(keys.values())
        self.table, self.unseen = ScoreTable.build(Strings.of(keys), values, 3), unseen

    def log_probs(self, typed_strings, intended_strings, float floor):
        """For each pair, the score of the best way to rewrite intended as typed, or -inf if that is below `floor`.

        This is Dijkstra's search over (intended offset, typed offset), which visits few cells of the table.
        """
        cdef Strings typed_rows = as_strings(typed_strings), intended_rows = as_strings(intended_strings)
        if typed_rows.count != intended_rows.count:
            raise ValueError("typed and intended differ in length")
        cdef cnp.ndarray result = zeros(typed_rows.count, cnp.NPY_FLOAT32)
        cdef float* out = floats(result, -1)
        cdef vector[int32_t] typed, intended
        cdef vector[float] best
        cdef priority_queue[pair[float, int32_t]] queue
        cdef Py_ssize_t row
        cdef int32_t here, there, i, j, meant, wrote, width, height
        cdef float score, step
        cdef uint64_t side, key
        cdef bint has_rules
        with nogil:
            for row in range(typed_rows.count):
                pad(typed_rows, row, typed)
                pad(intended_rows, row, intended)
                height, width = intended.size() + 1, typed.size() + 1
                best.assign(height * width, -INFINITY)
                best[0] = 0
                queue.push(pair[float, int32_t](0, 0))
                while not queue.empty():
                    score, here = queue.top().first, queue.top().second
                    queue.pop()
                    if score < best[here] or score <= best.back():
                        continue
                    i, j, side = here // width, here % width, 0
                    for meant in range(min(WIDEST + 1, height - i)):
                        if meant:
                            side = hash_step(side, intended[i + meant - 1])
                        has_rules, key = lookup(self.table, side, 1) == 0, hash_step(side, SEPARATOR)
                        for wrote in range(min(WIDEST + 1 if has_rules else 2 if meant < 2 else 0, width - j)):
                            if wrote:
                                key = hash_step(key, typed[j + wrote - 1])
                            there = here + meant * width + wrote
                            if best[there] >= score:
                                continue
                            if meant == wrote == 1 and intended[i] == typed[j]:
                                step = 0
                            else:
                                step = max(lookup(self.table, key, -INFINITY), self.unseen if max(meant, wrote) == 1 else -INFINITY)
                            if score + step > max(best[there], best.back()) and score + step >= floor:
                                best[there] = score + step
                                queue.push(pair[float, int32_t](best[there], there))
                out[row] = best.back()
        return result

    cdef void apply(self, Beam beam, const int32_t* typed, int read, int count) noexcept nogil:
        """Extends the hypotheses that have `read` characters by each rule that types the next `count`."""
        cdef unordered_map[uint64_t, vector[Rule]].iterator found = self.by_typed.find(hash_run(0, typed + read, count))
        if found == self.by_typed.end():
            return
        cdef vector[Rule]* rules = &self.by_typed.at(hash_run(0, typed + read, count))
        cdef size_t i, r
        cdef Hypothesis old
        cdef float cutoff
        for i in range(beam.stacks[read].size()):
            old = beam.stacks[read][i]
            for r in range(rules.size()):
                cutoff = max(beam.cutoffs[read + count], beam.cutoffs[read + min(count, 1)])
                if old.bound + rules[0][r].score < cutoff:
                    break
                if old.next_bits & rules[0][r].first:
                    beam.extend(&old, rules[0][r].intended, rules[0][r].length, rules[0][r].score, read + count, cutoff)

    def search(self, Tries tries not None, Strings typed_rows not None, cnp.ndarray floors, *, int max_words,
               float margin, int width, int limit):
        """The phrases of known words that best explain each string, as (index of the string, rows of word ids).

        A phrase scores log P(typed | phrase) + the sum of its words' log probabilities. It must reach the string's
        floor, be among its best `limit`, and trail the best by `margin` at most. A beam search keeps `width`
        hypotheses for each typed offset. Only rules are applied, and never two pure deletions running.
        """
        cdef const float* floor = floats(floors, typed_rows.count)
        cdef Beam beam = Beam()
        cdef vector[int32_t] typed, rows, ends, words
        cdef Hypothesis start
        cdef const Hypothesis* found
        cdef Py_ssize_t row
        cdef int read, count, size
        cdef size_t i
        beam.tries, beam.margin, beam.max_words = tries, margin, min(max(max_words, 0), MOST_WORDS)
        beam.stacks.resize(LONGEST_TYPED + 3)
        start.score = start.bound = start.word_count = start.key = start.next_bits = 0
        start.length = start.nodes[0] = start.nodes[1] = -1
        with nogil:
            for row in range(typed_rows.count):
                if typed_rows.at[row + 1] - typed_rows.at[row] > LONGEST_TYPED:
                    continue
                pad(typed_rows, row, typed)
                size = typed.size()
                for read in range(size + 1):
                    beam.stacks[read].clear()
                beam.cutoffs.assign(size + 1, floor[row])
                beam.stacks[0].push_back(start)
                for read in range(size):
                    beam.prune(read, width)
                    self.apply(beam, typed.data(), read, 0)
                    beam.prune(read, width)
                    for i in range(beam.stacks[read].size()):
                        beam.extend(&beam.stacks[read][i], &typed[read], 1, 0, read + 1, beam.cutoffs[read + 1])
                    for count in range(1, min(WIDEST, size - read) + 1):
                        self.apply(beam, typed.data(), read, count)
                for i in range(beam.stacks[size].size()):
                    if beam.stacks[size][i].length or not beam.stacks[size][i].word_count:
                        beam.stacks[size][i].bound = -INFINITY  # it ends inside a word
                beam.cutoffs[size] = max(floor[row], -1e30)
                beam.prune(size, max(limit, 1))
                for i in range(beam.stacks[size].size()):
                    found = &beam.stacks[size][i]
                    if found.score >= beam.stacks[size][0].score - margin:
                        rows.push_back(row)
                        words.insert(words.end(), found.words, found.words + found.word_count)
                        ends.push_back(words.size())
        return int_array(rows), (<Rows>Rows.__new__(Rows)).fill(ends, words)
