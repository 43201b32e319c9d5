"""What the commands that make a model share."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ghmm.support.checks import require

if TYPE_CHECKING:
    from ghmm.support.progress import Progress


def check_output(output: Path, inputs: Sequence[str]) -> None:
    """Raises a GhmmError if `output` cannot be written or is one of `inputs`, so that no long job is done in vain."""
    require(not output.is_dir(), f"cannot write {output}: it is a folder")
    require(output.exists() or os.access(output.parent, os.W_OK), f"cannot write {output}: no folder to write in")
    clash = output.is_file() and any(Path(path).exists() and output.samefile(path) for path in inputs)
    require(not clash, f"{output} is also an input; give the output another name")


@contextmanager
def progress_bar(*, or_lines: bool = False) -> Iterator["Progress"]:
    """A bar for each stage on standard error, if that is a terminal. If not, `or_lines` writes a line for each."""
    from rich.console import Console
    from rich.progress import Progress, TaskID

    console = Console(stderr=True)
    tasks: dict[str, TaskID] = {}
    with Progress(console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False) as bar:

        def show(stage: str, done: int, total: int | None) -> None:
            if stage not in tasks:
                tasks[stage] = bar.add_task(stage, total=total)
                if or_lines and not console.is_terminal:
                    click.echo(f"ghmm: {stage}", err=True)
            bar.update(tasks[stage], completed=done)

        yield show
