# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Evaluates a program of arithmetic steps on rows of measures, and gives piecewise linear feature columns."""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport floats, ints, matrix, octets

cpdef enum Operation:
    BITS, PLUS, MINUS, TIMES, CONSTANT


cdef struct Step:
    Operation operation
    int32_t left, right  # registers; for BITS, `right` is the mask
    int32_t bits  # what BITS expects under the mask
    float constant


cdef struct Column:
    int32_t register
    float low, high, at_zero, scale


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
            self.steps.push_back(Step(operation, left, right, value if operation == BITS else 0, value))
            registers += 1
        for register, low, high in columns:
            if not 0 <= register < registers:
                raise IndexError("a column reads a measure that does not exist")
            scale = 1 if (low, high) == (-INFINITY, INFINITY) else 1 / (high - low)
            self.columns.push_back(Column(register, low, high, min(max(0, low), high), scale))

    def run(self, list arrays, Py_ssize_t count):
        """The columns, of shape (count, columns), from float32, int32 or uint8 arrays of `count` rows side by side."""
        cdef vector[Block] blocks = as_blocks(arrays, count, self.inputs)
        cdef cnp.ndarray result = matrix(count, self.columns.size(), cnp.NPY_FLOAT32)
        cdef float* out = floats(result, -1)
        cdef vector[float] registers = vector[float](self.inputs + self.steps.size())
        cdef Py_ssize_t row
        cdef size_t i
        with nogil:
            for row in range(count):
                load(blocks, row, registers.data())
                evaluate(self.steps, registers.data(), self.inputs)
                for i in range(self.columns.size()):
                    out[i] = ramp(&self.columns[i], registers[self.columns[i].register])
                out += self.columns.size()
        return result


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


cdef void evaluate(const vector[Step]& steps, float* registers, Py_ssize_t inputs) noexcept nogil:
    cdef size_t i
    cdef Step step
    cdef float left
    for i in range(steps.size()):
        step = steps[i]
        if step.operation == CONSTANT:
            registers[inputs + i] = step.constant
            continue
        left = registers[step.left]
        if step.operation == BITS:
            registers[inputs + i] = -2e9 < left < 2e9 and <int32_t>left & step.right == step.bits
        elif step.operation == TIMES:
            registers[inputs + i] = left * registers[step.right]
        elif step.operation == PLUS:
            registers[inputs + i] = left + registers[step.right]
        else:
            registers[inputs + i] = left - registers[step.right]


cdef inline float ramp(const Column* column, float value) noexcept nogil:
    value = column.low if value < column.low else value
    value = column.high if value > column.high else value
    return (value - column.at_zero) * column.scale
