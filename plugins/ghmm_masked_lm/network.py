"""Loads a masked language model and runs it on batches of windows. Only this module imports PyTorch."""

import math
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import torch
import transformers
from numpy.typing import NDArray
from safetensors.torch import load_file

from ghmm import GhmmError
from ghmm_masked_lm.model_files import weight_files
from ghmm_masked_lm.pieces import Pieces, Question, Splitter

Spot = tuple[Pieces, int]  # a window, and a position in it

_CACHED_MODELS = 2  # each new corrector asks for its model again
_PIECES_AT_ONCE = 768
_LENGTH_STEP = 4  # a window is padded to a multiple of this, whatever else is in its batch
_MIN_ROWS = 8  # BLAS rounds a product of fewer rows in another way
_ROWS_AT_ONCE = 128  # of logits over the whole vocabulary

if hasattr(os, "register_at_fork"):  # OpenMP's threads do not survive a fork, and a child would wait for them
    os.register_at_fork(after_in_child=lambda: torch.set_num_threads(1))


class Network:
    """A masked language model and its tokenizer. It keeps no state between calls, so threads may share it.

    The output layer costs from a third to twice as much as all the others. It is taken off the model, so that only the
    logits that are asked for are computed.
    """

    def __init__(self, model: Any, tokenizer: Any, device: str) -> None:
        self.splitter = Splitter(tokenizer)
        self._padding = tokenizer.pad_token_id or 0
        self._model, self._device = model.eval().requires_grad_(False).to(device), device
        self._output_layer = self._detach_output_layer()

    def _detach_output_layer(self) -> torch.nn.Linear | None:
        """The model's last linear layer; None if the model does more than apply it, and so must keep it."""
        layer = self._model.get_output_embeddings()
        if not isinstance(layer, torch.nn.Linear):
            return None
        probe = torch.tensor([self.splitter.framed((self.splitter.mask,))], device=self._device)
        logits = self._model(input_ids=probe).logits
        path = next(name for name, module in self._model.named_modules() if module is layer)
        self._model.set_submodule(path, torch.nn.Identity())
        try:
            if torch.allclose(layer(self._model(input_ids=probe).logits), logits, atol=1e-3):
                return layer
        except (AttributeError, RuntimeError):
            pass
        self._model.set_submodule(path, layer)
        return None

    def logits(self, questions: Sequence[Question], *, normalized: bool) -> list[NDArray[np.float32]]:
        """For each question, the logit of each of its choices; if `normalized`, the log probability."""
        asked: dict[Spot, list[int]] = defaultdict(list)
        for index, question in enumerate(questions):
            asked[question.window, question.position].append(index)
        answers: dict[int, NDArray[np.float32]] = {}
        for spots, vectors in self._outputs(list(asked)):
            log_totals = self._log_totals(vectors) if normalized else [0.0] * len(spots)
            for spot, vector, log_total in zip(spots, vectors, log_totals, strict=True):
                for index in asked[spot]:
                    answers[index] = self._chosen_logits(vector, questions[index].choices) - log_total
        return [answers[index] for index in range(len(questions))]

    def _outputs(self, spots: Sequence[Spot]) -> Iterator[tuple[list[Spot], torch.Tensor]]:
        """Batches of spots, with the model's output at each. A window is run once."""
        by_length: dict[int, dict[Pieces, list[int]]] = defaultdict(lambda: defaultdict(list))
        for window, position in spots:
            length = math.ceil(len(self.splitter.framed(window)) / _LENGTH_STEP) * _LENGTH_STEP
            by_length[max(length, _MIN_ROWS)][window].append(position)
        for length, positions in by_length.items():
            windows, size = list(positions), max(_PIECES_AT_ONCE // length, 1)
            for start in range(0, len(windows), size):
                batch = windows[start : start + size]
                batch_spots, rows, columns = [], [], []
                for row, window in enumerate(batch):
                    for position in positions[window]:
                        batch_spots.append((window, position))
                        rows.append(row)
                        columns.append(self.splitter.prefix_length + position)
                yield batch_spots, self._run(batch, length)[rows, columns]

    def _run(self, windows: Sequence[Pieces], length: int) -> torch.Tensor:
        framed = [self.splitter.framed(window) for window in windows]
        ids = torch.tensor([[*row, *[self._padding] * (length - len(row))] for row in framed], device=self._device)
        attended = torch.tensor([[1] * len(row) + [0] * (length - len(row)) for row in framed], device=self._device)
        outputs: torch.Tensor = self._model(input_ids=ids, attention_mask=attended).logits
        return outputs

    def _log_totals(self, vectors: torch.Tensor) -> list[float]:
        """logsumexp of the logits, for each of the model's outputs."""
        if self._output_layer is None:
            return list(vectors.logsumexp(dim=1).tolist())
        totals: list[float] = []
        for start in range(0, len(vectors), _ROWS_AT_ONCE):
            some = vectors[start : start + _ROWS_AT_ONCE]
            padded = torch.nn.functional.pad(some, (0, 0, 0, max(_MIN_ROWS - len(some), 0)))
            totals += self._output_layer(padded)[: len(some)].logsumexp(dim=1).tolist()
        return totals

    def _chosen_logits(self, vector: torch.Tensor, choices: Sequence[int]) -> NDArray[np.float32]:
        chosen, layer = torch.tensor(choices, device=self._device), self._output_layer
        if layer is None:
            return np.asarray(vector[chosen].cpu())
        logits = (layer.weight.index_select(0, chosen) * vector).sum(dim=1)
        if layer.bias is not None:
            logits += layer.bias.index_select(0, chosen)
        return np.asarray(logits.cpu())


@lru_cache(_CACHED_MODELS)
def load(folder: Path, device: str) -> Network:
    """The model in a folder, on a device."""
    try:
        torch.zeros(1, device=device).cpu()
    except Exception as error:  # each backend has its own
        raise GhmmError(f"PyTorch cannot use the device {device!r:.40} here; try device=cpu") from error
    return Network(*read_pretrained(folder), device)


def read_pretrained(folder: Path) -> tuple[Any, Any]:
    """The model and the tokenizer in a folder.

    The folder may come from anyone. So the weights are read here, from safetensors alone, and the model is built by
    transformers' own code: its configuration cannot name other weights, an adapter, a quantiser or a kernel.
    """
    with _quiet():
        try:
            config = transformers.AutoConfig.from_pretrained(folder, local_files_only=True, trust_remote_code=False)
            tokenizer = transformers.AutoTokenizer.from_pretrained(
                folder, local_files_only=True, trust_remote_code=False
            )
            weights = {name: tensor for path in weight_files(folder) for name, tensor in load_file(path).items()}
        except Exception as error:
            cause = "it needs code of its own" if "trust_remote_code" in str(error) else str(error).partition("\n")[0]
            raise GhmmError(f"cannot read the model in {folder}: {cause:.200}; give another `model`") from error
        not_masked = GhmmError(f"{folder} holds no masked language model; give one, such as FacebookAI/roberta-base")
        if type(config) not in transformers.MODEL_FOR_MASKED_LM_MAPPING or tokenizer.mask_token_id is None:
            raise not_masked
        if getattr(config, "quantization_config", None):
            raise GhmmError(f"the model in {folder} is quantised; give the one that it was made from")
        architecture: Any = transformers.MODEL_FOR_MASKED_LM_MAPPING[type(config)]
        model, report = architecture.from_pretrained(
            None,
            config=config,
            state_dict=weights,
            dtype=torch.float32,
            attn_implementation="eager",
            output_loading_info=True,
        )
    if report["missing_keys"]:  # an encoder that was saved without its head would get a random one
        raise not_masked
    return model, tokenizer


@contextmanager
def _quiet() -> Iterator[None]:
    """Without transformers' progress bars and notes on unused weights."""
    logging: Any = transformers.utils.logging
    verbosity, had_bars = logging.get_verbosity(), logging.is_progress_bar_enabled()
    logging.set_verbosity_error()
    logging.disable_progress_bar()
    try:
        yield
    finally:
        logging.set_verbosity(verbosity)
        if had_bars:
            logging.enable_progress_bar()
