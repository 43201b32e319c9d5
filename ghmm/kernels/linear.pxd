cdef inline double dot(const float* values, const double* weights, Py_ssize_t count) noexcept nogil:
    """The order of the additions is fixed, so a text's score depends neither on its batch nor on a BLAS library."""
    cdef double sums[8]
    cdef Py_ssize_t block, i
    for i in range(8):
        sums[i] = 0
    for block in range(count >> 3):
        for i in range(8):
            sums[i] += values[8 * block + i] * weights[8 * block + i]
    for i in range(count & ~7, count):
        sums[0] += values[i] * weights[i]
    return ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]))
