"""Counts a user's corpus, here or on a cluster."""

from collections.abc import Callable, Iterable, Iterator

from ghmm.errors import GhmmError
from ghmm.lm.estimation.counting import chunked, count_chunk, merge_counts
from ghmm.lm.estimation.counts import Counts
from ghmm.support.progress import Progress, quiet


def count_corpus(
    texts: Iterable[str],
    scheduler: str | None = None,
    progress: Progress = quiet,
    choose: Callable[[Iterable[str]], Iterable[str]] = iter,
    **budgets: int,
) -> Counts:
    """The counts of the texts that `choose` passes on. They are the same with a `scheduler` and without."""

    def reported(parts: Iterable[Counts]) -> Iterator[Counts]:
        words = 0
        for part in parts:
            words += int(part.word_counts[1:].sum())
            progress("counting words", words, None)
            yield part

    chunks = chunked(choose(map(_checked, texts)))
    if scheduler is None:
        return merge_counts(reported(map(count_chunk, chunks)), **budgets)
    from ghmm.parallel.dask_pool import DaskPool

    with DaskPool(scheduler) as pool:
        return merge_counts(reported(pool.map(count_chunk, chunks)), **budgets)


def _checked(text: object) -> str:
    if not isinstance(text, str):
        raise GhmmError(f"a text must be a str, not {type(text).__name__}")
    return text
