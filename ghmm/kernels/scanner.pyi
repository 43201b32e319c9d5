from collections.abc import Callable, Iterable, Sequence
from re import Match

from ghmm.support.arrays import Ints

_Matcher = Callable[[str, int], Match[str] | None]

class Scanner:
    def __init__(
        self,
        read_chunk: Callable[[str], tuple[Sequence[tuple[str, int, int, int, int]], int]],
        plain_characters: str,
        longest_word: int,
        match_markup: _Matcher,
        match_broken_line: _Matcher | None,
        boundary_key: str,
    ) -> None: ...
    def __call__(self, texts: Iterable[str]) -> tuple[list[str], list[int], list[int], Ints, Ints]: ...
