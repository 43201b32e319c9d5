# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Evaluates a program of arithmetic steps on rows of measures, and gives piecewise linear feature columns."""

cimport numpy as cnp
from libc.math cimport INFINITY, fabsf
from libc.stdint cimport int32_t, uint8_t
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport doubles, floats, indices, ints, matrix, octets, size_of
from ghmm.kernels.linear cimport dot

cpdef enum Operation:
    BITS, PLUS, MINUS, TIMES, CONSTANT


cdef struct Step:
    Operation operation
    int32_t left, right  # registers; for BITS, `right` is the mask
    int32_t bits  # what BITS expects under the mask
    float constant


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
    # An item for each column, in separate vectors so that the compiler can use vector instructions.
    cdef vector[int32_t] source
    cdef vector[float] low, high, at_zero, scale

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
            self.source.push_back(source)
            self.low.push_back(low)
            self.high.push_back(high)
            self.at_zero.push_back(min(max(0, low), high))
            self.scale.push_back(1 if (low, high) == (-INFINITY, INFINITY) else 1 / (high - low))

    cdef void compute_row(self, const vector[Block]& blocks, Py_ssize_t row, float* registers, float* out) noexcept nogil:
        cdef Py_ssize_t i, columns = self.source.size()
        cdef const int32_t* source = self.source.data()
        load(blocks, row, registers)
        evaluate(self.steps.data(), self.steps.size(), registers, registers + self.inputs)
        for i in range(columns):
            out[i] = registers[source[i]]
        bend(out, self.low.data(), self.high.data(), self.at_zero.data(), self.scale.data(), columns)

    def run(self, list arrays, Py_ssize_t count):
        """The columns, of shape (count, columns), from float32, int32 or uint8 arrays of `count` rows side by side."""
        cdef vector[Block] blocks = as_blocks(arrays, count, self.inputs)
        cdef cnp.ndarray result = matrix(count, self.source.size(), cnp.NPY_FLOAT32)
        cdef float* out = floats(result, -1)
        cdef vector[float] registers = vector[float](self.inputs + self.steps.size())
        cdef Py_ssize_t row
        with nogil:
            for row in range(count):
                self.compute_row(blocks, row, registers.data(), out + row * self.source.size())
        return result

    def add_scores(self, list arrays, cnp.ndarray weights, cnp.ndarray kinds, cnp.ndarray scores, cnp.ndarray ends):
        """Adds `run(arrays)[i] @ weights[kinds[i]]` to `scores[i]`; gives whether every such product is finite.

        The rising `ends` divide the columns into features, which are summed apart, so that adding a feature does not
        change how the others are rounded.
        """
        cdef Py_ssize_t row, count = size_of(scores), columns = self.source.size()
        cdef vector[Block] blocks = as_blocks(arrays, count, self.inputs)
        cdef const double* weight = doubles(weights, len(weights) * columns)
        cdef const int32_t* kind = <int32_t*>NULL if kinds is None else indices(kinds, count, len(weights))
        cdef double* score = doubles(scores, -1)
        cdef vector[float] registers = vector[float](self.inputs + self.steps.size()), values = vector[float](columns)
        cdef const int32_t* end = indices(ends, -1, columns + 1)
        cdef Py_ssize_t feature, start, features = size_of(ends)
        cdef const double* own_weight
        cdef double product, check = 0
        if not len(weights):
            raise ValueError("there are no weights")
        with nogil:
            for row in range(count):
                self.compute_row(blocks, row, registers.data(), values.data())
                own_weight, start = weight + (kind[row] * columns if kind != NULL else 0), 0
                for feature in range(features):
                    product = dot(values.data() + start, own_weight + start, max(end[feature] - start, 0))
                    score[row] += product
                    check += product - product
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


cdef void load(const vector[Block]& blocks, Py_ssize_t row, float* out) noexcept nogil:
    cdef size_t block
    cdef Py_ssize_t i, width
    for block in range(blocks.size()):
        width = blocks[block].width
        if blocks[block].dtype == cnp.NPY_FLOAT32:
            for i in range(width):
                out[i] = (<const float*>blocks[block].data)[row * width + i]
        elif blocks[block].dtype == cnp.NPY_INT32:
            for i in range(width):
                out[i] = (<const int32_t*>blocks[block].data)[row * width + i]
        else:
            for i in range(width):
                out[i] = (<const uint8_t*>blocks[block].data)[row * width + i]
        out += width


cdef void evaluate(const Step* steps, Py_ssize_t count, const float* registers, float* out) noexcept nogil:
    cdef Py_ssize_t i
    cdef float left
    for i in range(count):
        left = registers[steps[i].left]
        if steps[i].operation == BITS:
            out[i] = (fabsf(left) < 2e9) and (<int32_t>left & steps[i].right == steps[i].bits)
        elif steps[i].operation == TIMES:
            out[i] = left * registers[steps[i].right]
        elif steps[i].operation == PLUS:
            out[i] = left + registers[steps[i].right]
        elif steps[i].operation == MINUS:
            out[i] = left - registers[steps[i].right]
        else:
            out[i] = steps[i].constant


cdef void bend(float* out, const float* low, const float* high, const float* at_zero, const float* scale,
               Py_ssize_t columns) noexcept nogil:
    cdef Py_ssize_t i
    cdef float value, least, most
    for i in range(columns):
        value, least, most = out[i], low[i], high[i]
        value = least if value < least else value
        value = most if value > most else value
        out[i] = (value - at_zero[i]) * scale[i]
