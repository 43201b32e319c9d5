"""A small causal language model from a GGUF file, which compares variants of a piece of text."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from ghmm import GhmmError
from ghmm_neural.byte_pairs import BytePairEncoder
from ghmm_neural.gguf_file import checked_path, read_gguf
from ghmm_neural.transformer import PrefixTree, Transformer

_NODES_AT_ONCE = 512  # more would use more memory, and be no faster
_MAX_TOKENS = 128  # of one variant


class LanguageModel:
    """A tokenizer and a transformer. It keeps no state between calls, so threads may share it."""

    def __init__(self, path: Path) -> None:
        file = read_gguf(path)
        kind = [
            file.metadata.get(key) for key in ("general.architecture", "tokenizer.ggml.model", "tokenizer.ggml.pre")
        ]
        if kind != ["llama", "gpt2", "smollm"]:
            raise GhmmError(f"{path} is not of the SmolLM family, the only one that this plugin runs")
        try:
            self._encoder = BytePairEncoder(
                file.metadata["tokenizer.ggml.tokens"], file.metadata["tokenizer.ggml.merges"]
            )
            self._start = self._encode("\n")
            self._transformer = Transformer(file)
            self.compare([["a b", "a c"]])  # tensors of the wrong shape fail now, not in the middle of a job
        except (LookupError, ValueError, TypeError, AttributeError, ArithmeticError) as error:
            raise GhmmError(f"{path} does not hold a whole SmolLM model") from error

    def compare(self, groups: Sequence[Sequence[str]]) -> list[list[float]]:
        """For each variant of each group, log P(the rest of it | the tokens that the whole group begins with)."""
        trees = (PrefixTree([self._start + self._encode(variant) for variant in group]) for group in groups)
        return [log_probs for some in _batches(trees) for log_probs in self._transformer.log_probs(some)]

    def _encode(self, text: str) -> list[int]:
        return self._encoder.encode(text)[:_MAX_TOKENS]


def load(model: str) -> LanguageModel:
    """The model at this path. Every `with_` call makes a new rescorer, so the last model stays loaded."""
    path = checked_path(model)
    return _load(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=1)
def _load(path: Path, _modified: int) -> LanguageModel:
    return LanguageModel(path)


def _batches(trees: Iterator[PrefixTree]) -> Iterator[list[PrefixTree]]:
    batch: list[PrefixTree] = []
    for tree in trees:
        batch.append(tree)
        if sum(map(len, batch)) >= _NODES_AT_ONCE:
            yield batch
            batch = []
    if batch:
        yield batch
