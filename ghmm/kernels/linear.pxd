cdef inline double dot(const float* values, const double* weights, Py_ssize_t count) noexcept nogil:
    """The order of the additions is fixed, so a text's score depends neither on its batch nor on a BLAS library."""
    cdef double sums[4]
    cdef Py_ssize_t block, i
    for i in range(4):
        sums[i] = 0
    for block in range(count >> 2):
        for i in range(4):
            sums[i] += values[4 * block + i] * weights[4 * block + i]
    for i in range(count & ~3, count):
        sums[0] += values[i] * weights[i]
    return (sums[0] + sums[1]) + (sums[2] + sums[3])
