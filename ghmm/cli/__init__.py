"""The `ghmm` command. Each subcommand is the function `command` in the module named after it."""

import contextlib
import importlib
import os
import signal
import sys
import warnings
from typing import Any, NoReturn

import click

from ghmm.errors import GhmmError

__all__ = ["main"]

_COMMANDS = ["check", "correct", "evaluate", "explain", "letters", "noise", "plugins", "serve", "train", "tune"]
# What a shell reports for a process that SIGINT or SIGPIPE ended.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def _say(message: object) -> None:
    click.echo(f"ghmm: {' '.join(line.strip() for line in str(message).splitlines())}", err=True)


def _show_warning(message: object, category: type[Warning], *_: object, **__: object) -> None:
    from ghmm.io.streams.lines import ReadingNotice

    _say(message if issubclass(category, ReadingNotice) else f"warning: {message}")


def _fail(message: object, status: int = 1) -> NoReturn:
    _say(message)
    sys.exit(status)


def _abandon_output() -> None:
    """Keep the interpreter from failing once more when it flushes standard output at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class _Commands(click.Group):
    """Imports a subcommand only when it is used, and turns users' mistakes into one line."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return _COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"ghmm.cli.{cmd_name}").command
        return command

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[:1] == ["serve"] and hasattr(signal, "SIGHUP"):  # it means "reload", even during the slow imports
            signal.signal(signal.SIGHUP, signal.SIG_IGN)
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> None:
        if sys.stdout is None:
            _fail("standard output is closed")
        # Caught here because click would print a blank line for the first and exit with 1 for both.
        try:
            super().invoke(ctx)
            sys.stdout.flush()
        except KeyboardInterrupt:
            sys.exit(_INTERRUPTED)
        except BrokenPipeError:
            _abandon_output()
            sys.exit(_PIPE_CLOSED)

    def main(self, *args: Any, **kwargs: Any) -> NoReturn:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = _show_warning
                sys.exit(super().main(*args, **{**kwargs, "standalone_mode": False}))
        except click.exceptions.NoArgsIsHelpError as error:
            error.show()
            sys.exit(error.exit_code)
        except click.UsageError as error:
            hint = f" See '{error.ctx.command_path} --help'." if error.ctx else ""
            _fail(error.format_message() + hint, error.exit_code)
        except click.ClickException as error:
            _fail(error.format_message(), error.exit_code)
        except click.Abort:
            sys.exit(_INTERRUPTED)
        except (GhmmError, UnicodeError) as error:
            _fail(error)
        except MemoryError:
            _fail("out of memory")
        except OSError as error:
            _abandon_output()
            if error.filename:
                _fail(f"{error.filename}: {error.strerror}")
            _fail(error.strerror or error)


@click.group("ghmm", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="ghmm", message="ghmm %(version)s")
def main() -> None:
    """Correct the spelling of search queries, sentences and documents.

    \b
    Examples:
      ghmm correct "Teh quivk vrown fox"
      ghmm correct -i queries.txt -o fixed.txt --model en-query
      ghmm check README.md docs
      ghmm evaluate pairs.tsv
    """
