"""Importing the packages of the extra `tables`, which only some formats need."""

import importlib
from typing import Any

from ghmm.errors import GhmmError


class UnreadableFormatError(GhmmError):
    """The file is in a format, or has columns, that the reader cannot use. A folder's reader skips such a file."""


def import_extra(module: str, file_name: str) -> Any:
    """The imported `module`, or an error that names the file that needs it and the extra to install."""
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise UnreadableFormatError(f"{file_name} needs the package {package}: pip install 'ghmm[tables]'") from None
