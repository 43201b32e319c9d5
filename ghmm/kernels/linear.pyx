# distutils: language = c++
# cython: cdivision = True, auto_pickle = False
"""From feature columns to scores, and back to gradients."""

cimport numpy as cnp
from libc.math cimport INFINITY, exp, log
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ghmm.kernels.arrays cimport doubles, floats, indices, matrix, size_of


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


def weigh(cnp.ndarray values, cnp.ndarray weights, cnp.ndarray kinds, cnp.ndarray scores):
    """Adds `values[i] @ weights[kinds[i]]` to `scores[i]`; gives whether every such product is finite."""
    cdef Py_ssize_t row, count = size_of(scores), columns = weights.shape[1]
    cdef const float* value = floats(values, count * columns)
    cdef const double* table = doubles(weights, -1)
    cdef const double* weight = table
    cdef const int32_t* kind = <int32_t*>NULL if kinds is None else indices(kinds, count, weights.shape[0])
    cdef double* score = doubles(scores, -1)
    cdef double product, check = 0
    with nogil:
        for row in range(count):
            if kind != NULL:
                weight = table + kind[row] * columns
            product = dot(value, weight, columns)
            score[row] += product
            check += product - product
            value += columns
    return check == 0


def accumulate(cnp.ndarray values, cnp.ndarray amounts, cnp.ndarray kinds, cnp.ndarray totals):
    """Adds `amounts[i] * values[i]` to `totals[kinds[i]]`: the gradient of `weigh`."""
    cdef Py_ssize_t row, column, count = size_of(amounts), columns = totals.shape[1]
    cdef const float* value = floats(values, count * columns)
    cdef const double* amount = doubles(amounts, -1)
    cdef const int32_t* kind = <int32_t*>NULL if kinds is None else indices(kinds, count, totals.shape[0])
    cdef double* table = doubles(totals, -1)
    cdef double* total
    cdef double factor
    with nogil:
        for row in range(count):
            total, factor = table + (kind[row] * columns if kind != NULL else 0), amount[row]
            for column in range(columns if factor != 0 else 0):
                total[column] += factor * value[row * columns + column]


cdef struct Mixture:  # how a row of `mix` begins; the shares and the leads follow
    float log_prob, is_change


def mixture_columns(models):
    """The name of each column of `mix`: a field of `Mixture`, or ("share" or "lead", model)."""
    cdef Mixture fields = Mixture(0, 0)
    return [*<object>fields, *[(measure, model) for measure in ("share", "lead") for model in models]]


def mix(log_probs, cnp.ndarray rows, Py_ssize_t count, double floor):
    """The mixture of some models, each of which has a float32 vector in `log_probs`; None if one holds NaN or +inf.

    Item i of the vectors gives row `rows[i]` of the `count` rows. A row is the log of the summed probabilities, 1, each
    model's share of that sum, and how much each adds to that log. The sum takes in `exp(floor)`, so all is finite.
    """
    cdef Py_ssize_t i, model, other, pairs = size_of(rows), models = len(log_probs)
    cdef vector[const float*] log_prob
    vectors = list(log_probs)
    for array in vectors:
        log_prob.push_back(floats(array, pairs))
        for i in range(pairs):
            if not log_prob.back()[i] < INFINITY:
                return None
    cdef const int32_t* row = indices(rows, -1, count)
    cdef Py_ssize_t width = sizeof(Mixture) // sizeof(float) + 2 * models
    cdef cnp.ndarray result = matrix(count, width, cnp.NPY_FLOAT32)
    cdef float* table = floats(result, -1)
    cdef Mixture* out
    cdef float* shares
    cdef float* leads
    cdef vector[double] odds = vector[double](models + 1)
    cdef double best, total, rest
    with nogil:
        for i in range(pairs):
            out, best = <Mixture*>(table + row[i] * width), floor
            shares, leads = <float*>(out + 1), <float*>(out + 1) + models
            for model in range(models):
                best = max(best, log_prob[model][i])
            total = odds[models] = exp(max(floor - best, -700))
            for model in range(models):
                odds[model] = exp(log_prob[model][i] - best)
                total += odds[model]
            out.log_prob, out.is_change = best + log(total), 1
            for model in range(models):
                rest = 0
                for other in range(models + 1):
                    rest += odds[other] * (other != model)
                shares[model], leads[model] = odds[model] / total, log(total / rest)
    return result
