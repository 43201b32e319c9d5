# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Builds the graph of a batch of lattices and finds paths through it.

Nodes are numbered so that every edge leads to a higher one, and edges are sorted by source. Text t owns the edges from
`bounds[t]` to `bounds[t + 1]`, at least one; its paths run from the source of its first to the target of its last.
"""

cimport numpy as cnp
from libc.math cimport INFINITY, exp, log1p
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport reverse
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.set cimport set as ordered_set
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport doubles, indices, int_array, ints, size_of, zeros
from ghmm.kernels.rows cimport Rows


cdef struct History:
    int32_t before_last, last, kind


def connect(cnp.ndarray text_offsets, cnp.ndarray starts, cnp.ndarray spans, cnp.ndarray kinds, Rows phrases not None):
    """The edges (bounds, sources, targets, states, words before last, last words, previous kinds).

    State i keeps token i, for every token; the other states follow in order of their start. A node is a column, the
    last two words given and the kind of the last state. Word 0, the boundary, clears that history and ends each text.
    """
    cdef Py_ssize_t text_count = size_of(text_offsets) - 1
    cdef const int32_t* text_offset = indices(text_offsets, -1, phrases.count + 1)
    cdef Py_ssize_t token_count = text_offset[text_count]
    cdef const int32_t* start = indices(starts, phrases.count, token_count)
    cdef const int32_t* span = indices(spans, phrases.count, token_count + 1)
    cdef const int32_t* kind = ints(kinds, phrases.count)
    cdef vector[vector[History]] waiting  # the nodes of this column and the next few, in a ring
    cdef vector[History]* arrivals
    cdef vector[int32_t] first_node, bounds, sources, targets, states, words_before_last, last_words, previous_kinds
    cdef Py_ssize_t column, state, rival, place, ring = 1, low = token_count, high, text = 0, nodes = 0
    cdef size_t node, edge, reserve
    cdef History old, new
    for state in range(phrases.count):
        if span[state] < 1 or start[state] + span[state] > token_count:
            raise ValueError("a state reads no token, or reads past the last")
        ring = max(ring, span[state] + 1)
    with nogil:
        waiting.resize(ring)
        reserve = 4 * phrases.count
        first_node.reserve(token_count + 1)
        sources.reserve(reserve)
        targets.reserve(reserve)
        states.reserve(reserve)
        words_before_last.reserve(reserve)
        last_words.reserve(reserve)
        previous_kinds.reserve(reserve)
        for place in range(ring):
            waiting[place].reserve(16)
        waiting[0].push_back(History(0, 0, 0))
        for column in range(token_count):
            if column == text_offset[text]:
                bounds.push_back(sources.size())
                text += 1
            first_node.push_back(nodes)
            high = low
            while high < phrases.count and start[high] == column:
                high += 1
            for node in range(waiting[column % ring].size()):
                old = waiting[column % ring][node]
                for rival in range(low - 1, high):
                    state = rival if rival >= low else column
                    new = History(old.before_last, old.last, kind[state])
                    for place in range(phrases.at[state], phrases.at[state + 1]):
                        new.before_last = new.last if phrases.data[place] else 0
                        new.last = phrases.data[place]
                    arrivals = &waiting[(column + span[state]) % ring]
                    for place in range(<Py_ssize_t>arrivals.size()):
                        if (arrivals[0][place].before_last == new.before_last and arrivals[0][place].last == new.last
                                and arrivals[0][place].kind == new.kind):
                            break
                    else:
                        place = arrivals.size()
                        arrivals.push_back(new)
                    sources.push_back(nodes)
                    targets.push_back(place)
                    states.push_back(state)
                    words_before_last.push_back(old.before_last)
                    last_words.push_back(old.last)
                    previous_kinds.push_back(old.kind)
                nodes += 1
            waiting[column % ring].clear()
            low = high
        first_node.push_back(nodes)
        bounds.push_back(sources.size())
        for edge in range(targets.size()):
            targets[edge] += first_node[start[states[edge]] + span[states[edge]]]
    return (int_array(bounds), int_array(sources), int_array(targets), int_array(states), int_array(words_before_last),
            int_array(last_words), int_array(previous_kinds))


def emission_scores(cnp.ndarray states, cnp.ndarray kept_scores, cnp.ndarray scores, cnp.ndarray chosen):
    """`concatenate((kept_scores, scores[chosen]))[states]`: the emission score of the state that each edge enters."""
    cdef Py_ssize_t edge, token_count = size_of(kept_scores)
    cdef const int32_t* change = indices(chosen, -1, size_of(scores))
    cdef const int32_t* state = indices(states, -1, token_count + size_of(chosen))
    cdef const double* kept = doubles(kept_scores, -1)
    cdef const double* score = doubles(scores, -1)
    cdef cnp.ndarray result = zeros(size_of(states), cnp.NPY_FLOAT64)
    cdef double* out = doubles(result, -1)
    for edge in range(size_of(states)):
        out[edge] = kept[state[edge]] if state[edge] < token_count else score[change[state[edge] - token_count]]
    return result


cdef inline double log_add(double a, double b) noexcept nogil:
    if a < b:
        a, b = b, a
    return a if b == -INFINITY else a + log1p(exp(b - a))


cdef class Graph:
    """The checked edges of a batch of lattices."""

    cdef object arrays
    cdef const int32_t* bound
    cdef const int32_t* source
    cdef const int32_t* target
    cdef Py_ssize_t texts, edges, nodes

    def __init__(self, cnp.ndarray bounds, cnp.ndarray sources, cnp.ndarray targets):
        cdef Py_ssize_t text, edge, last
        self.arrays, self.texts, self.edges = (bounds, sources, targets), size_of(bounds) - 1, size_of(sources)
        self.bound = indices(bounds, -1, self.edges + 1)
        self.source, self.target = ints(sources, -1), ints(targets, self.edges)
        for text in range(self.texts):
            last = self.bound[text + 1] - 1
            if last < self.bound[text]:
                raise ValueError("a text has no edge")
            for edge in range(self.bound[text], last + 1):
                if not (0 <= self.source[edge] < self.target[edge] <= self.target[last]
                        and (edge == self.bound[text] or self.source[edge - 1] <= self.source[edge])):
                    raise ValueError("edges are out of order")
            self.nodes = max(self.nodes, self.target[last] + 1)

    cdef void sweep_back(self, Py_ssize_t text, const double* score, bint total, double* rest, int32_t* choice) noexcept nogil:
        """The best, or the total, score from each node to the text's end. Of equal edges the first is chosen."""
        cdef Py_ssize_t edge, node, end = self.target[self.bound[text + 1] - 1]
        cdef double through
        for node in range(self.source[self.bound[text]], end):
            rest[node] = -INFINITY
        rest[end] = 0
        for edge in range(self.bound[text + 1] - 1, self.bound[text] - 1, -1):
            node, through = self.source[edge], score[edge] + rest[self.target[edge]]
            if total:
                rest[node] = log_add(rest[node], through)
            elif through >= rest[node]:
                rest[node], choice[node] = through, edge

    def best(self, cnp.ndarray scores):
        """Viterbi: each text's best score, and the edges of its best path as a row."""
        cdef const double* score = doubles(scores, self.edges)
        cdef cnp.ndarray totals = zeros(self.texts, cnp.NPY_FLOAT64)
        cdef double* total = doubles(totals, -1)
        cdef vector[double] rest = vector[double](self.nodes)
        cdef vector[int32_t] choice = vector[int32_t](self.nodes), ends, path
        cdef Py_ssize_t text, node
        with nogil:
            for text in range(self.texts):
                self.sweep_back(text, score, False, rest.data(), choice.data())
                node = self.source[self.bound[text]]
                total[text] = rest[node]
                while node != self.target[self.bound[text + 1] - 1] and rest[node] > -INFINITY:
                    path.push_back(choice[node])
                    node = self.target[choice[node]]
                ends.push_back(path.size())
        return totals, (<Rows>Rows.__new__(Rows)).fill(ends, path)

    def best_changes(self, cnp.ndarray scores, cnp.ndarray states, Py_ssize_t token_count):
        """The states on the best paths that do not keep a token, in order. `states` has the one that each edge enters."""
        cdef const int32_t* state = ints(states, self.edges)
        cdef Rows paths = self.best(scores)[1]
        return [state[paths.data[i]] for i in range(paths.at[paths.count]) if state[paths.data[i]] >= token_count]

    def posteriors(self, cnp.ndarray scores):
        """Forward-backward: the log of each text's summed path weights, and each edge's probability."""
        cdef const double* score = doubles(scores, self.edges)
        cdef cnp.ndarray totals = zeros(self.texts, cnp.NPY_FLOAT64), shares = zeros(self.edges, cnp.NPY_FLOAT64)
        cdef double* total = doubles(totals, -1)
        cdef double* share = doubles(shares, -1)
        cdef vector[double] rest = vector[double](self.nodes), mass = vector[double](self.nodes)
        cdef Py_ssize_t text, node, edge, first
        with nogil:
            for text in range(self.texts):
                self.sweep_back(text, score, True, rest.data(), NULL)
                first = self.source[self.bound[text]]
                total[text] = rest[first]
                # Given the backward sums, the forward pass only has to share out each node's probability.
                for node in range(first, self.target[self.bound[text + 1] - 1] + 1):
                    mass[node] = node == first
                for edge in range(self.bound[text], self.bound[text + 1]):
                    node = self.source[edge]
                    if rest[node] > -INFINITY:
                        share[edge] = mass[node] * exp(score[edge] + rest[self.target[edge]] - rest[node])
                        mass[self.target[edge]] += share[edge]
        return totals, shares

    def k_best(self, cnp.ndarray scores, cnp.ndarray states, Rows phrases not None, Py_ssize_t text, Py_ssize_t k):
        """The scores and edges of the best path to each of a text's `k` best distinct word sequences.

        A* with the exact rest score. A node is expanded once for each distinct sequence that reaches it, k at most.
        """
        if not 0 <= text < self.texts:
            raise IndexError("no such text")
        cdef const double* score = doubles(scores, self.edges)
        cdef const int32_t* state = ints(states, self.edges)
        cdef Py_ssize_t low = self.bound[text], high = self.bound[text + 1], edge, place
        cdef int32_t first = self.source[low], end = self.target[high - 1], node, item, output
        for edge in range(low, high):
            if not 0 <= state[edge] < phrases.count:
                raise IndexError("no such state")
        cdef vector[double] rest_of = vector[double](end - first + 1), found
        cdef vector[int32_t] choice_of = vector[int32_t](end - first + 1), visits = vector[int32_t](end - first + 1)
        cdef vector[int32_t] first_edge = vector[int32_t](end - first + 1, high)
        cdef double* rest = rest_of.data() - first
        cdef vector[int32_t] parents, last_edges, outputs, ends, paths
        cdef priority_queue[pair[double, int32_t]] queue  # minus the regret; of equals, the newest item first
        cdef unordered_map[int64_t, int32_t] sequences
        cdef ordered_set[pair[int32_t, int32_t]] expanded
        cdef double lag
        cdef int64_t key
        with nogil:
            self.sweep_back(text, score, False, rest, choice_of.data() - first)
            for edge in range(high - 1, low - 1, -1):
                first_edge[self.source[edge] - first] = edge
            parents.push_back(-1)
            last_edges.push_back(-1)
            outputs.push_back(0)
            queue.push(pair[double, int32_t](0, 0))
            while not queue.empty() and <Py_ssize_t>found.size() < k:
                lag, item = queue.top().first, queue.top().second
                queue.pop()
                node = self.target[last_edges[item]] if item else first
                if visits[node - first] >= k:
                    continue
                if item:
                    output = outputs[parents[item]]
                    for place in range(phrases.at[state[last_edges[item]]], phrases.at[state[last_edges[item]] + 1]):
                        key = <int64_t>output << 32 | phrases.data[place]
                        output = sequences[key]
                        if output == 0:
                            output = sequences.size()
                            sequences[key] = output
                    outputs[item] = output
                if not expanded.insert(pair[int32_t, int32_t](node, outputs[item])).second:
                    continue
                visits[node - first] += 1
                if node == end:
                    found.push_back(rest[first] + lag)
                    place = paths.size()
                    while item:
                        paths.push_back(last_edges[item])
                        item = parents[item]
                    reverse(paths.begin() + place, paths.end())
                    ends.push_back(paths.size())
                    continue
                place = first_edge[node - first]
                while place < high and self.source[place] == node:
                    place += 1
                for edge in range(place - 1, first_edge[node - first] - 1, -1):
                    if score[edge] + rest[self.target[edge]] > -INFINITY:
                        queue.push(pair[double, int32_t](lag + (score[edge] + rest[self.target[edge]] - rest[node]), parents.size()))
                        parents.push_back(item)
                        last_edges.push_back(edge)
                        outputs.push_back(0)
        return list(found), (<Rows>Rows.__new__(Rows)).fill(ends, paths)
