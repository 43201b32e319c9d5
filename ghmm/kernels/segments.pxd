from libc.stdint cimport int32_t

from ghmm.kernels.trie cimport Found, Tries
from ghmm.kernels.vocabulary cimport Vocabulary, WordIndex

cdef void find_cuts(WordIndex index, const int32_t* letters, int count, float floor, int limit, int32_t row,
                    Found found) noexcept nogil
cdef void find_halves(Vocabulary vocabulary, const int32_t* letters, int count, float floor, float anchor, int limit,
                      int32_t row, Found found) noexcept nogil
cdef void find_cuts_with_slip(Tries tries, const int32_t* letters, int count, float floor, float edit_cost,
                              float common, bint two_words, int limit, int32_t row, Found found) noexcept nogil
