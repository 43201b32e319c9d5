"""Reads and writes model files."""

from os import PathLike
from pathlib import Path

from ghmm.errors import GhmmError
from ghmm.io.streams.atomic import atomic_write
from ghmm.model import Model
from ghmm.model.container import read_tree, write_tree


def read_model(path: str | PathLike[str], *, trusted: bool = False) -> Model:
    """The model in a file.

    `trusted` maps the file and skips the checks, so that loading touches almost none of it. It is for files that
    were installed with the code that reads them: a damaged one can crash the process.
    """
    try:
        model = Model.from_tree(read_tree(Path(path), trusted=trusted))
        if not trusted:
            model.check()
    except GhmmError as error:
        raise GhmmError(f"cannot load {path}: {error}") from error
    except OSError as error:
        raise GhmmError(f"cannot load {path}: {error.strerror}") from error
    except MemoryError as error:
        raise GhmmError(f"cannot load {path}: there is not enough memory") from error
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise GhmmError(f"cannot load {path}: its header does not describe a corrector ({error!r})") from error
    return model


def write_model(model: Model, path: str | PathLike[str]) -> None:
    """Writes a model whole or not at all. One that `read_model` would refuse is refused here."""
    try:
        model.check()
    except GhmmError as error:
        raise GhmmError(f"cannot write {path}: {error}") from error
    with atomic_write(path) as file:
        write_tree(model.to_tree(), file)
