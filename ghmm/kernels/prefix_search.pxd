# Finds the words that begin nearly as a typed string does, by a best-first walk of a forward trie.
from libc.stdint cimport int32_t, uint8_t, uint32_t
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport hash_run
from ghmm.kernels.trie_nodes cimport ENDS_WORD, LETTER, STEPS_PER_NAT, Node
from ghmm.kernels.vocabulary cimport BARRED, WordIndex

cdef enum:
    ROW = 64  # cells in a row of edit distances, one more than the longest typed string
    DEEPEST = 128  # letters in a word


cdef struct Step:  # a node that the walk has reached
    uint32_t node
    int32_t parent, letter
    int32_t row  # where its edit distances to each typed prefix begin; -1 once no longer path can come nearer
    int32_t edits  # the fewest from the whole typed string to this path or to a start of it


cdef inline int next_row(const int32_t* typed, int count, int32_t letter, int32_t previous, const uint8_t* above,
                         const uint8_t* two_above, uint8_t* row) noexcept nogil:
    """Fills `row` for a path that ends in `previous` and `letter`; a swap is one edit. Gives its least cell."""
    cdef int i, cell, least = above[0] + 1
    row[0] = least
    for i in range(1, count + 1):
        cell = min(above[i] + 1, row[i - 1] + 1, above[i - 1] + (typed[i - 1] != letter))
        if i > 1 and typed[i - 1] == previous and typed[i - 2] == letter:
            cell = min(cell, two_above[i - 2] + 1)
        row[i], least = cell, min(least, cell)
    return least


cdef inline int32_t word_at(WordIndex index, const Step* steps, int32_t last) noexcept nogil:
    cdef int32_t letters[DEEPEST]
    cdef int start = DEEPEST
    while last > 0 and start > 0:
        start -= 1
        letters[start], last = steps[last].letter, steps[last].parent
    return index.find(letters + start, DEEPEST - start, hash_run(0, letters + start, DEEPEST - start))


cdef inline void find_completions(WordIndex index, const Node* nodes, const int32_t* typed, int count, int distance,
                                  float edit_cost, float margin, Py_ssize_t limit, Py_ssize_t budget,
                                  vector[pair[float, int32_t]]& hits) noexcept nogil:
    """Adds (score, word) for the best `limit` words, which score their log probability less `edit_cost` for each edit.

    A node's bound is the log probability of the best word below it, less the edits that its path needs at least.
    """
    cdef priority_queue[pair[float, int32_t]] queue  # of steps by their bound, and of words, as -1 - id, by their score
    cdef vector[Step] steps
    cdef vector[uint8_t] rows
    cdef Step step, new
    cdef int32_t current, word
    cdef uint32_t child
    cdef int i, least, width = count + 1
    cdef float bound, floor = -1e30
    cdef size_t row_end
    rows.resize(2 * width)
    for i in range(width):
        rows[i] = i
    row_end = width
    steps.push_back(Step(0, 0, -1, 0, count))
    queue.push(pair[float, int32_t](0, 0))
    while not queue.empty() and limit > 0 and queue.top().first >= floor:
        bound, current = queue.top().first, queue.top().second
        queue.pop()
        if current < 0:
            hits.push_back(pair[float, int32_t](bound, -1 - current))
            floor, limit = max(floor, bound - margin), limit - 1
            continue
        if budget <= 0:
            continue
        step, budget = steps[current], budget - 1
        if nodes[step.node].label & ENDS_WORD and step.edits <= distance:
            word = word_at(index, steps.data(), current)
            if word >= 0 and not index.status[word] & BARRED:
                queue.push(pair[float, int32_t](index.log_prob[word] - edit_cost * step.edits, -1 - word))
        for child in range(nodes[step.node].first_child, nodes[step.node + 1].first_child):
            new = Step(child, current, nodes[child].label & LETTER, -1, step.edits)
            least = step.edits
            if step.row >= 0:
                if rows.size() < row_end + width:
                    rows.resize(2 * rows.size())
                least = next_row(typed, count, new.letter, step.letter, &rows[step.row], &rows[steps[step.parent].row],
                                 &rows[row_end])
                new.edits = min(step.edits, rows[row_end + count])
                new.row = row_end if least < new.edits else -1
                least = min(least, new.edits)
            bound = -<float>(nodes[child].label >> 24) / STEPS_PER_NAT - edit_cost * least
            if least <= distance and bound >= floor:
                row_end += width * (new.row >= 0)
                queue.push(pair[float, int32_t](bound, steps.size()))
                steps.push_back(new)
