# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Evaluates a program of arithmetic steps on rows of measures, and gives piecewise linear feature columns."""

cimport numpy as cnp
from libc.math cimport INFINITY, fabsf
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memset
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport doubles, floats, indices, ints, matrix, octets, size_of

cdef enum:
    LANES = 8


cpdef enum Operation:
    BITS, PLUS, MINUS, TIMES, CONSTANT


cdef struct Step:
    Operation operation
    int32_t left, right  # registers; for BITS, `right` is the mask
    int32_t bits  # what BITS expects under the mask
    float constant


cdef struct Column:
    int32_t source  # a register
    float low, high, at_zero, scale


cdef struct Lanes:  # one value for each of several rows, which the compiler handles with vector instructions
    float at[LANES]


cdef struct Block:
    const void* data
    Py_ssize_t width
    int dtype


cdef class Program:
    """The first `inputs` registers hold a row of measures, and each step fills one more.

    A step is (operation, left, right, value): the sum, difference or product of two registers; for BITS, whether
    `int(registers[left]) & right == value`; for CONSTANT, `value`.
    A column is (register, low, high): `(clip(x, low, high) - clip(0, low, high)) / (high - low)`, or x itself if the
    range is infinite.
    """

    cdef Py_ssize_t inputs
    cdef vector[Step] steps
    cdef vector[Column] columns

    def __init__(self, Py_ssize_t inputs, steps, columns):
        cdef Py_ssize_t registers = inputs
        self.inputs = inputs
        for operation, left, right, value in steps:
            if operation != CONSTANT and not (0 <= left < registers and (operation == BITS or 0 <= right < registers)):
                raise IndexError("a step reads a measure that does not exist yet")
            self.steps.push_back(Step(operation, 0 if operation == CONSTANT else left, right, value if operation == BITS else 0, value))
            registers += 1
        for source, low, high in columns:
            if not 0 <= source < registers:
                raise IndexError("a column reads a measure that does not exist")
            scale = 1 if (low, high) == (-INFINITY, INFINITY) else 1 / (high - low)
            self.columns.push_back(Column(source, low, high, min(max(0, low), high), scale))

    cdef void compute(self, const vector[Block]& blocks, const int32_t* rows, int count, Lanes* registers) noexcept nogil:
        """Fills the registers for up to LANES rows."""
        cdef int lane
        for lane in range(count):
            load(blocks, rows[lane], lane, registers)
        evaluate(self.steps.data(), self.steps.size(), registers, registers + self.inputs)

    def run(self, list arrays, Py_ssize_t count):
        """The columns, of shape (count, columns), from float32, int32 or uint8 arrays of `count` rows side by side."""
        cdef vector[Block] blocks = as_blocks(arrays, count, self.inputs)
        cdef cnp.ndarray result = matrix(count, self.columns.size(), cnp.NPY_FLOAT32)
        cdef float* out = floats(result, -1)
        cdef vector[Lanes] registers = vector[Lanes](self.inputs + self.steps.size() + 1)
        cdef Py_ssize_t first = 0, i, columns = self.columns.size()
        cdef int32_t rows[LANES]
        cdef int lane, lanes
        cdef Lanes values
        with nogil:
            while first < count:
                lanes = min(count - first, LANES)
                for lane in range(lanes):
                    rows[lane] = first + lane
                self.compute(blocks, rows, lanes, registers.data())
                for i in range(columns):
                    values = bent(&self.columns[i], registers.data())
                    for lane in range(lanes):
                        out[(first + lane) * columns + i] = values.at[lane]
                first += lanes
        return result

    def add_scores(self, list arrays, cnp.ndarray weights, cnp.ndarray kinds, cnp.ndarray scores, cnp.ndarray ends):
        """Adds `run(arrays)[i] @ weights[kinds[i]]` to `scores[i]`; gives whether every such product is finite.

        The rising `ends` divide the columns into features, which are summed apart, so that adding a feature does not
        change how the others are rounded.
        """
        cdef Py_ssize_t row, count = size_of(scores), columns = self.columns.size()
        cdef vector[Block] blocks = as_blocks(arrays, count, self.inputs)
        cdef const double* weight = doubles(weights, len(weights) * columns)
        cdef const int32_t* kind = <int32_t*>NULL if kinds is None else indices(kinds, count, len(weights))
        cdef double* score = doubles(scores, -1)
        cdef const int32_t* end = indices(ends, -1, columns + 1)
        cdef vector[Lanes] registers = vector[Lanes](self.inputs + self.steps.size() + 1)
        cdef Py_ssize_t feature, start, own_kind, features = size_of(ends), kind_count = len(weights)
        cdef int32_t rows[LANES]
        cdef int lane, lanes
        cdef double products[LANES]
        cdef double check = 0
        with nogil:
            for own_kind in range(kind_count if kind != NULL else min(kind_count, 1)):  # rows of a kind share weights
                row = 0
                while row < count:
                    lanes = 0
                    while row < count and lanes < LANES:
                        rows[lanes] = row
                        lanes += kind == NULL or kind[row] == own_kind
                        row += 1
                    if not lanes:
                        break
                    self.compute(blocks, rows, lanes, registers.data())
                    start = 0
                    for feature in range(features):
                        weigh(self.columns.data() + start, weight + own_kind * columns + start,
                              max(end[feature] - start, 0), registers.data(), products)
                        for lane in range(lanes):
                            score[rows[lane]] += products[lane]
                            check += products[lane] - products[lane]
                        start = end[feature]
        return check == 0


cdef vector[Block] as_blocks(list arrays, Py_ssize_t count, Py_ssize_t expected_width) except *:
    cdef vector[Block] blocks
    cdef Block block
    cdef cnp.ndarray array
    cdef Py_ssize_t width = 0
    for array in arrays:
        if array is None:
            raise TypeError("expected an array")
        block.width = cnp.PyArray_DIM(array, 1) if array.ndim > 1 else 1
        if cnp.PyArray_ITEMSIZE(array) == 1:
            block.data, block.dtype = octets(array, count * block.width), cnp.NPY_UINT8
        elif cnp.PyArray_ISINTEGER(array):
            block.data, block.dtype = ints(array, count * block.width), cnp.NPY_INT32
        else:
            block.data, block.dtype = floats(array, count * block.width), cnp.NPY_FLOAT32
        blocks.push_back(block)
        width += block.width
    if width != expected_width:
        raise ValueError(f"expected {expected_width} raw measures, not {width}")
    return blocks


cdef inline void load(const vector[Block]& blocks, Py_ssize_t row, int lane, Lanes* out) noexcept nogil:
    cdef size_t block
    cdef Py_ssize_t i, width
    cdef const void* data
    for block in range(blocks.size()):
        data, width = blocks[block].data, blocks[block].width
        if blocks[block].dtype == cnp.NPY_FLOAT32:
            for i in range(width):
                out[i].at[lane] = (<const float*>data)[row * width + i]
        elif blocks[block].dtype == cnp.NPY_INT32:
            for i in range(width):
                out[i].at[lane] = (<const int32_t*>data)[row * width + i]
        else:
            for i in range(width):
                out[i].at[lane] = (<const uint8_t*>data)[row * width + i]
        out += width


cdef void evaluate(const Step* steps, Py_ssize_t count, const Lanes* registers, Lanes* out) noexcept nogil:
    cdef Py_ssize_t i
    cdef int lane
    cdef Step step
    cdef Lanes left, right, result
    for i in range(count):
        step = steps[i]
        left = registers[step.left]
        if step.operation == BITS:
            for lane in range(LANES):
                result.at[lane] = fabsf(left.at[lane]) < 2e9 and <int32_t>left.at[lane] & step.right == step.bits
        elif step.operation == CONSTANT:
            for lane in range(LANES):
                result.at[lane] = step.constant
        else:
            right = registers[step.right]
            if step.operation == TIMES:
                for lane in range(LANES):
                    result.at[lane] = left.at[lane] * right.at[lane]
            elif step.operation == PLUS:
                for lane in range(LANES):
                    result.at[lane] = left.at[lane] + right.at[lane]
            else:
                for lane in range(LANES):
                    result.at[lane] = left.at[lane] - right.at[lane]
        out[i] = result


cdef inline Lanes bent(const Column* column, const Lanes* registers) noexcept nogil:
    cdef Lanes values = registers[column.source]
    cdef float value, low = column.low, high = column.high, at_zero = column.at_zero, scale = column.scale
    cdef int lane
    for lane in range(LANES):
        value = values.at[lane]
        value = low if value < low else value
        value = high if value > high else value
        values.at[lane] = (value - at_zero) * scale
    return values


cdef void weigh(const Column* columns, const double* weights, Py_ssize_t count, const Lanes* registers,
                double* products) noexcept nogil:
    """The weighted sum of the columns in each lane. The additions are in the order of `ghmm.kernels.linear.weigh`."""
    cdef double sums[4][LANES]
    cdef double* total
    cdef Lanes values
    cdef Py_ssize_t i
    cdef int lane
    memset(sums, 0, sizeof(sums))
    for i in range(count):
        values, total = bent(columns + i, registers), sums[i & 3 if i < count & ~3 else 0]
        for lane in range(LANES):
            total[lane] += values.at[lane] * weights[i]
    for lane in range(LANES):
        products[lane] = (sums[0][lane] + sums[1][lane]) + (sums[2][lane] + sums[3][lane])
