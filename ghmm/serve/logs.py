"""The server's log: a time, a level and a message, as text or as JSON."""

import json
import logging
import traceback
import warnings
from datetime import UTC, datetime

from ghmm.io.streams.lines import ReadingNotice

log = logging.getLogger("ghmm.serve")


def describe_fault(error: BaseException) -> str:
    """The type of `error` and where it was raised. Its message is left out, because it may quote a user's text."""
    return f"{type(error).__name__} at:\n{''.join(traceback.format_tb(error.__traceback__)).rstrip()}"


class _Formatter(logging.Formatter):
    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
        error = record.exc_info[1] if record.exc_info else None
        # With an exception, asyncio's own message shows the arguments of the call that failed.
        message = record.getMessage() if error is None else f"{record.name} reported {describe_fault(error)}"
        if self._as_json:
            return json.dumps({"time": time, "level": record.levelname, "pid": record.process, "message": message})
        return f"{time} {record.levelname} ghmm: {message}"


def log_to_standard_error(*, as_json: bool) -> None:
    """Sends the server's messages, Python's warnings and the errors of libraries to standard error, in one format."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(as_json))
    logging.basicConfig(handlers=[handler], force=True)
    log.setLevel(logging.INFO)
    warnings.showwarning = _log_warning


def _log_warning(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
    log.log(logging.INFO if issubclass(category, ReadingNotice) else logging.WARNING, "%s", message)
