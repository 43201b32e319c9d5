"""Giving the memory of a model that is no longer used back to the system."""

import ctypes
import gc
import sys


def release_memory() -> None:
    """Frees what only reference cycles hold, as in a corrector, and then what glibc keeps for later use."""
    gc.collect()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
