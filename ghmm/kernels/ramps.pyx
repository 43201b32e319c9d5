# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""Derives feature columns from raw measures, for all columns in one pass."""

cimport numpy as cnp
from libc.stdint cimport int32_t, uint8_t
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport floats, indices, ints, octets, size_of

cdef enum:
    BITS, PLUS, MINUS, TIMES


cdef struct Step:
    int32_t operation, first, second, value


cdef struct Block:
    const void* data
    Py_ssize_t width
    int dtype


cdef class Program:
    """Each row of `steps` (operation, first, second, value) appends a measure to the `width` raw ones: their sum,
    difference or product, or whether `first` has `value` under the mask `second`. Then column c is
    `(clip(measures[sources[c]], lows[c], highs[c]) - clip(0, lows[c], highs[c])) * scales[c]`.
    """

    cdef Py_ssize_t width
    cdef vector[Step] steps
    cdef vector[int32_t] source
    cdef vector[float] low, high, zero, scale

    def __init__(self, Py_ssize_t width, steps, cnp.ndarray sources, cnp.ndarray lows, cnp.ndarray highs, cnp.ndarray scales):
        cdef Py_ssize_t column, columns = size_of(sources)
        self.width = width
        for operation, first, second, value in steps:
            if not (0 <= first < width and (operation == BITS or 0 <= second < width)):
                raise IndexError("a step reads a measure that does not exist yet")
            self.steps.push_back(Step(operation, first, second, value))
            width += 1
        cdef const int32_t* source = indices(sources, -1, width)
        for column in range(columns):
            self.source.push_back(source[column])
            self.low.push_back(floats(lows, columns)[column])
            self.high.push_back(floats(highs, columns)[column])
            self.scale.push_back(floats(scales, columns)[column])
            self.zero.push_back(min(max(0, self.low.back()), self.high.back()))

    def run(self, tuple arrays):
        """The columns, from float32, int32 or uint8 vectors and matrices that hold the raw measures side by side."""
        cdef Py_ssize_t row, i, width = 0, count = len(arrays[0]), columns = self.source.size()
        cdef vector[Block] blocks
        cdef Block block
        cdef cnp.ndarray array
        for array in arrays:
            block.width, block.dtype = cnp.PyArray_DIM(array, 1) if array.ndim > 1 else 1, cnp.PyArray_ITEMSIZE(array)
            if block.dtype == 1:
                block.data, block.dtype = octets(array, count * block.width), cnp.NPY_UINT8
            elif cnp.PyArray_ISINTEGER(array):
                block.data, block.dtype = ints(array, count * block.width), cnp.NPY_INT32
            else:
                block.data, block.dtype = floats(array, count * block.width), cnp.NPY_FLOAT32
            blocks.push_back(block)
            width += block.width
        if width != self.width:
            raise ValueError(f"expected {self.width} raw measures, not {width}")
        cdef cnp.npy_intp[2] shape = [count, columns]
        cdef cnp.ndarray result = cnp.PyArray_EMPTY(2, shape, cnp.NPY_FLOAT32, 0)
        cdef float* out = floats(result, -1)
        cdef vector[float] measures = vector[float](width + self.steps.size())
        with nogil:
            for row in range(count):
                load(blocks, row, measures.data())
                derive(self.steps, measures.data(), width)
                for i in range(columns):
                    out[i] = measures[self.source[i]]
                bend(out, self.low.data(), self.high.data(), self.zero.data(), self.scale.data(), columns)
                out += columns
        return result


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


cdef void derive(const vector[Step]& steps, float* measures, Py_ssize_t width) noexcept nogil:
    cdef size_t i
    cdef Step step
    cdef float first
    for i in range(steps.size()):
        step = steps[i]
        first = measures[step.first]
        if step.operation == BITS:
            measures[width + i] = -2e9 < first < 2e9 and <int32_t>first & step.second == step.value
        elif step.operation == TIMES:
            measures[width + i] = first * measures[step.second]
        else:
            measures[width + i] = first + (measures[step.second] if step.operation == PLUS else -measures[step.second])


cdef void bend(float* out, const float* low, const float* high, const float* zero, const float* scale,
               Py_ssize_t columns) noexcept nogil:
    cdef Py_ssize_t i
    cdef float value, least, most
    for i in range(columns):
        value, least, most = out[i], low[i], high[i]
        value = least if value < least else value
        value = most if value > most else value
        out[i] = (value - zero[i]) * scale[i]
