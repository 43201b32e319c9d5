"""Keeps the built tables of each language in the user's cache folder."""

import os
import sys
import unicodedata
import warnings
import zlib
from collections.abc import Callable
from importlib.machinery import all_suffixes
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from ghmm import GhmmError
from ghmm.toolkit import Model, read_model, write_model

_BUILDING_PACKAGES = ("ghmm", "ghmm_candidates", "ghmm_errors", "ghmm_languages")


def cache_folder() -> Path:
    """$GHMM_CACHE, or else "ghmm" in the platform's cache folder."""
    if folder := os.environ.get("GHMM_CACHE"):
        return Path(folder)
    if parent := os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"):
        return Path(parent) / "ghmm"
    # Unlike Path.home(), this does not raise for a user who has no home.
    home = Path(os.path.expanduser("~"))  # noqa: PTH111
    return home / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "ghmm"


def cached_model(code: str, versions: str, build: Callable[[], Model]) -> Model:
    """The cached model, or else that of `build`, which is then cached if the folder can be written.

    `versions` are those of the packages that hold its list and its dictionary.
    A file appears whole or not at all, so two processes may build at once. A damaged one fails its checksum.
    """
    path = cache_folder() / f"{code}-{_recipe_checksum(versions):08x}.ghmm"
    try:
        return read_model(path)
    except GhmmError:
        model = build()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_model(model, path)
    except (OSError, GhmmError) as error:
        message = f"the tables of {code!r} are not cached ({error}); set GHMM_CACHE to a folder that can be written"
        warnings.warn(message, stacklevel=2)
    return model


def _recipe_checksum(versions: str) -> int:
    """Changes with all that the tables depend on: the lists, Unicode's data, and the code and data that build them."""
    checksum = zlib.crc32(f"{version('ghmm')} {versions} {unicodedata.unidata_version}".encode())
    for source in building_files():
        checksum = zlib.crc32(source.read_bytes(), checksum)
    return checksum


def building_files() -> list[Path]:
    """The network of misspellings, and every module, compiled or not, of the packages that a build runs."""
    files = [Path(__file__).parent / "data" / "misspellings.json"]
    for package in filter(None, map(find_spec, _BUILDING_PACKAGES)):
        for folder in package.submodule_search_locations or ():
            modules = (path for path in Path(folder).rglob("*") if path.name.endswith(tuple(all_suffixes())))
            files += sorted(path for path in modules if path.parent.name != "__pycache__")
    return files
