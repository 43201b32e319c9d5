"""Writing a file whole or not at all."""

import errno
import os
import signal
import stat
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ghmm.errors import GhmmError
from ghmm.io.streams.compression import compressing

_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` only if the block ends without an error.

    An existing file keeps its owner and permissions, and a link stays a link. A device or a pipe is written directly.
    Within the block, SIGTERM and SIGHUP raise `SystemExit`, unless the program handles them itself.
    """
    target = Path(path)
    try:
        is_device_or_pipe = target.exists() and not target.is_file()
        with target.open("wb") if is_device_or_pipe else _replacing(Path(os.path.realpath(target))) as file:
            yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        raise GhmmError(f"cannot write {path}: {error.strerror or error}") from error


@contextmanager
def open_output(path: str | os.PathLike[str], *, zip_member: str | None = None) -> Iterator[BinaryIO]:
    """Standard output for "-", or else `atomic_write`, compressed if `path` ends in .gz, .bz2, .xz, .zst or .zip."""
    if path == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    else:
        with atomic_write(path) as file, compressing(file, os.fspath(path), zip_member) as output:
            yield output


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    exists = target.exists()
    if exists and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.part")
    with _signals_as_exits():
        try:
            with draft.open("xb") as file:
                if exists:
                    _copy_owner_and_mode(target.stat(), draft)
                yield file
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def _copy_owner_and_mode(old: os.stat_result, draft: Path) -> None:
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):  # only root may give a file away
            with suppress(OSError):
                os.chown(draft, owner, group)
    draft.chmod(stat.S_IMODE(old.st_mode))  # last, since chown clears the set-id bits


@contextmanager
def _signals_as_exits() -> Iterator[None]:
    """By default these signals end Python without running `finally` blocks. Only the main thread can catch them."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    caught = [number for number in _STOP_SIGNALS if in_main_thread and signal.getsignal(number) == signal.SIG_DFL]
    for number in caught:
        signal.signal(number, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)
