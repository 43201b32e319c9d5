"""An edit distance under which letters that sound alike are near."""

from libc.stdint cimport int32_t

cdef enum:
    MAX_LETTERS = 32  # further ones are not compared


cdef inline char sound_class(int32_t letter) noexcept nogil:
    """Soundex's classes, with "0" for the vowels, h, w and y. A letter outside a to z has none."""
    cdef const char* classes = "01230120022455012623010202"
    return classes[letter - 97] if 97 <= letter <= 122 else 0


cdef inline int gap_cost(const int32_t* letters, Py_ssize_t place) noexcept nogil:
    return 1 if sound_class(letters[place]) == 48 or (place and letters[place] == letters[place - 1]) else 2


cdef inline float sound_distance(const int32_t* one, Py_ssize_t one_length, const int32_t* other,
                                 Py_ssize_t other_length) noexcept nogil:
    """Half for a swap, a letter of the same class, and an added or dropped vowel or repeat; 1 for any other edit."""
    cdef int rows[3][MAX_LETTERS + 1]
    cdef int gaps[MAX_LETTERS]
    cdef char classes[MAX_LETTERS]
    cdef int* row = rows[0]
    cdef int* above = rows[1]
    cdef int* two_above = rows[2]
    cdef int gap, change
    cdef char sound
    cdef Py_ssize_t i, j, width = min(other_length, MAX_LETTERS)
    row[0] = 0
    for j in range(width):
        gaps[j], classes[j] = gap_cost(other, j), sound_class(other[j])
        row[j + 1] = row[j] + gaps[j]
    for i in range(min(one_length, MAX_LETTERS)):
        row, above, two_above = two_above, row, above
        gap, sound = gap_cost(one, i), sound_class(one[i])
        row[0] = above[0] + gap
        for j in range(width):
            change = 0 if one[i] == other[j] else 1 if sound and sound == classes[j] else 2
            row[j + 1] = min(above[j] + change, above[j + 1] + gap, row[j] + gaps[j])
            if i and j and one[i] == other[j - 1] and one[i - 1] == other[j]:
                row[j + 1] = min(row[j + 1], two_above[j - 1] + 1)
    return row[width] / 2.0
