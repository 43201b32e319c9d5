"""Fits the network of `ghmm_languages.misspellings`, with Hunspell's verdicts as labels."""

import subprocess
import warnings
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ghmm_languages.frequency_list import FrequencyList

Labelled = tuple[NDArray[np.float32], NDArray[np.bool_]]  # evidence (suspects, features), and "is no word"

_SUSPECTS_PER_LIST = 15_000
_FREQUENCY_POWER = 0.6  # common suspects matter most, and are the fewest
_HIDDEN_UNITS = 32


def labelled_suspects(entries: FrequencyList, dictionary: Path) -> Labelled:
    """A seeded sample of a list's suspects. `dictionary` is a .dic file, which the `hunspell` command reads."""
    ids = entries.suspects.ids
    (usable,) = entries.is_native[ids].nonzero()
    # Adding Gumbel noise to log weights and taking the greatest draws a weighted sample without replacement.
    priorities = _FREQUENCY_POWER * entries.log_probs[ids[usable]] + np.random.default_rng(0).gumbel(size=len(usable))
    rows = usable[np.argsort(-priorities)[:_SUSPECTS_PER_LIST]]
    words = [entries.words[word] for word in ids[rows].tolist()]
    # A name is accepted only with its capital.
    spellings = "\n".join(spelling for word in words for spelling in (word, word.capitalize()))
    command = ["hunspell", "-G", "-i", "utf-8", "-d", str(dictionary.with_suffix(""))]
    output = subprocess.run(command, input=spellings, capture_output=True, encoding="utf-8", check=True).stdout
    accepted = set(output.split())
    return entries.suspects.evidence[rows], np.array([accepted.isdisjoint((w, w.capitalize())) for w in words])


def fit_network(samples: Iterable[Labelled]) -> dict[str, list[object]]:
    """The layers that `Suspects.log_odds` takes."""
    from sklearn.neural_network import MLPClassifier

    evidence, labels = map(np.concatenate, zip(*samples, strict=True))
    mean, scale = evidence.mean(axis=0), evidence.std(axis=0) + 1e-6
    network = MLPClassifier(
        [_HIDDEN_UNITS], "tanh", alpha=0.02, batch_size=512, learning_rate_init=0.005, max_iter=25, random_state=0
    )
    with warnings.catch_warnings(action="ignore"):  # it is stopped early on purpose
        network.fit((evidence - mean) / scale, labels)
    hidden_weights = network.coefs_[0] / scale[:, None]
    layers = {
        "hidden_weights": hidden_weights,
        "hidden_bias": network.intercepts_[0] - mean @ hidden_weights,
        "output_weights": network.coefs_[1][:, 0],
        "output_bias": network.intercepts_[1],
    }
    return {name: layer.astype(np.float64).round(4).tolist() for name, layer in layers.items()}
