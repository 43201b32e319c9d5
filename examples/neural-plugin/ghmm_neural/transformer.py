"""The forward pass of a Llama-style transformer, in numpy, over trees of tokens.

Sequences that begin alike share the nodes of their common prefix, so each is computed once. Many trees go through
together, because a pass reads all the weights however few tokens it has.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from ghmm_neural.gguf_file import GgufFile

Floats = NDArray[np.float32]

_MAX_HEADS = 64  # each holds a (nodes, nodes) array
_LOGIT_ROWS_AT_ONCE = 256  # each is as long as the vocabulary


class PrefixTree:
    """Token sequences with their common prefixes merged.

    Attributes:
        tokens: Each node's token. The last token of a sequence predicts nothing, so it gets no node.
        ancestors: For each node, the nodes from the root to itself.
        predictions: For each sequence, (node, next token) for its tokens after those that all the sequences share.
    """

    def __init__(self, sequences: Sequence[Sequence[int]]) -> None:
        columns = zip(*sequences, strict=False)
        shared = next((i for i, column in enumerate(columns) if len(set(column)) > 1), min(map(len, sequences)))
        self.tokens: list[int] = []
        self.ancestors: list[tuple[int, ...]] = []
        self.predictions: list[list[tuple[int, int]]] = []
        children: dict[tuple[tuple[int, ...], int], int] = {}
        for sequence in sequences:
            path: tuple[int, ...] = ()
            for token in sequence[:-1]:
                node = children.setdefault((path, token), len(self.tokens))
                path = (*path, node)
                if node == len(self.tokens):
                    self.tokens.append(token)
                    self.ancestors.append(path)
            self.predictions.append(list(zip(path, sequence[1:], strict=True))[max(shared - 1, 0) :])

    def __len__(self) -> int:
        return len(self.tokens)

    def attention_mask(self) -> Floats:
        """Shape (nodes, nodes): 0 where the column is the row's ancestor or itself, else -inf."""
        mask = np.full((len(self), len(self)), -np.inf, np.float32)
        for node, ancestors in enumerate(self.ancestors):
            mask[node, ancestors] = 0
        return mask


@dataclass(frozen=True)
class _Layer:
    """One block's matrices, of shape (outputs, inputs). Each RMS norm's scale is folded into the matrix after it."""

    query_key_value: Floats
    attention_output: Floats
    gate_and_up: Floats
    down: Floats


class Transformer:
    """A model of the GGUF architecture "llama". It takes the tensors out of `file`, to hold each only once.

    Activations have shape (width, tokens): OpenBLAS multiplies few tokens faster that way round.
    """

    def __init__(self, file: GgufFile) -> None:
        def tensor(name: str) -> Floats:
            return file.tensors.pop(f"{name}.weight")

        def layer(prefix: str) -> _Layer:
            def stacked(names: Sequence[str], norm: str) -> Floats:
                return np.vstack([tensor(prefix + name) for name in names]) * tensor(prefix + norm)

            return _Layer(
                query_key_value=stacked(["attn_q", "attn_k", "attn_v"], "attn_norm"),
                attention_output=tensor(prefix + "attn_output"),
                gate_and_up=stacked(["ffn_gate", "ffn_up"], "ffn_norm"),
                down=tensor(prefix + "ffn_down"),
            )

        settings = file.metadata
        self._heads = int(settings["llama.attention.head_count"])
        self._key_heads = int(settings.get("llama.attention.head_count_kv", self._heads))
        self._epsilon = float(settings["llama.attention.layer_norm_rms_epsilon"])
        self._embeddings = tensor("token_embd")
        self._layers = [layer(f"blk.{index}.") for index in range(settings["llama.block_count"])]
        self._output_norm = tensor("output_norm")
        self._output = file.tensors.pop("output.weight", self._embeddings)
        if file.tensors or self._heads > _MAX_HEADS:
            raise ValueError("it has tensors that a plain Llama lacks, or too many heads")
        self._head_width = self._embeddings.shape[1] // self._heads
        exponents = np.arange(0, self._head_width, 2) / self._head_width
        self._rotary_frequencies = float(settings.get("llama.rope.freq_base", 10_000)) ** -exponents

    def log_probs(self, trees: Sequence[PrefixTree]) -> list[list[float]]:
        """For each sequence of each tree, log P(its tokens after the shared prefix | that prefix)."""
        offsets = list(accumulate(map(len, trees), initial=0))
        wanted = [
            [[(offset + node, token) for node, token in sequence] for sequence in tree.predictions]
            for tree, offset in zip(trees, offsets, strict=False)
        ]
        predictions = sorted({prediction for tree in wanted for sequence in tree for prediction in sequence})
        log_prob = self._predict(self._hidden_states(trees), predictions) if predictions else {}
        return [[sum(log_prob[prediction] for prediction in sequence) for sequence in tree] for tree in wanted]

    def _hidden_states(self, trees: Sequence[PrefixTree]) -> Floats:
        """Shape (width, nodes): the last layer's output, normalised."""
        spans = [slice(*span) for span in pairwise(accumulate(map(len, trees), initial=0))]
        masks = [(span, tree.attention_mask()) for span, tree in zip(spans, trees, strict=True) if len(tree)]
        positions = [len(ancestors) - 1 for tree in trees for ancestors in tree.ancestors]
        rotations = np.exp(1j * np.outer(positions, self._rotary_frequencies)).astype(np.complex64)
        hidden = np.ascontiguousarray(self._embeddings[[token for tree in trees for token in tree.tokens]].T)
        for layer in self._layers:
            attended = self._attend(layer.query_key_value @ self._normalised(hidden), rotations, masks)
            hidden += layer.attention_output @ attended
            gate, up = np.split(layer.gate_and_up @ self._normalised(hidden), 2)
            gate *= 0.5
            up *= gate
            up *= np.tanh(gate, out=gate) + 1  # silu(x) = x / 2 * (tanh(x / 2) + 1), which cannot overflow
            hidden += layer.down @ up
        return self._normalised(hidden) * self._output_norm[:, None]

    def _normalised(self, hidden: Floats) -> Floats:
        return hidden / np.sqrt(np.einsum("wt,wt->t", hidden, hidden) / len(hidden) + self._epsilon)

    def _attend(
        self, query_key_value: Floats, rotations: NDArray[np.complex64], masks: Sequence[tuple[slice, Floats]]
    ) -> Floats:
        """Grouped-query attention within each tree. `rotations`, shape (nodes, head width / 2), encode positions."""
        node_count, heads, key_heads = len(rotations), self._heads, self._key_heads
        by_head = np.ascontiguousarray(query_key_value.T).reshape(node_count, heads + 2 * key_heads, self._head_width)
        by_head.view(np.complex64)[:, : heads + key_heads] *= rotations[:, None]
        queries, keys, values = np.split(by_head.transpose(1, 0, 2), [heads, heads + key_heads])
        queries = queries.reshape(key_heads, -1, node_count, self._head_width) * self._head_width**-0.5
        attended = np.empty(queries.shape, np.float32)
        for span, mask in masks:
            scores = queries[:, :, span] @ keys[:, None, span].swapaxes(-1, -2) + mask
            weights = np.exp(scores - scores.max(axis=-1, keepdims=True))
            attended[:, :, span] = weights / weights.sum(axis=-1, keepdims=True) @ values[:, None, span]
        return attended.swapaxes(-1, -2).reshape(-1, node_count)

    def _predict(self, hidden: Floats, predictions: Sequence[tuple[int, int]]) -> dict[tuple[int, int], float]:
        """The log probability of each (node, next token)."""
        nodes = sorted({node for node, _ in predictions})
        log_totals: dict[int, float] = {}
        for start in range(0, len(nodes), _LOGIT_ROWS_AT_ONCE):
            some = nodes[start : start + _LOGIT_ROWS_AT_ONCE]
            logits = self._output @ hidden[:, some]
            highest = logits.max(axis=0)
            logits -= highest
            totals = np.exp(logits, out=logits).sum(axis=0, dtype=np.float64)
            log_totals.update(zip(some, (np.log(totals) + highest).tolist(), strict=True))
        return {(n, token): float(self._output[token] @ hidden[:, n]) - log_totals[n] for n, token in predictions}
