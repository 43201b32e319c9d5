"""Giving the memory of a model that is no longer used back to the system."""

import ctypes
import gc
import sys


def release_memory() -> None:
    """Frees what only reference cycles hold, as in a corrector, and then what glibc keeps for later use.

    What is left lives as long as the models do, so the collector is told not to walk it again between requests.
    """
    gc.unfreeze()
    gc.collect()
    gc.freeze()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
