import os
import random

import gguf
import numpy as np
import pytest
from ghmm_neural.byte_pairs import BytePairEncoder, byte_characters
from ghmm_neural.gguf_file import read_gguf
from ghmm_neural.language_model import load
from ghmm_neural.transformer import PrefixTree, Transformer
from scipy.special import expit, log_softmax, softmax

from ghmm import GhmmError


def naive_log_probs(tensors, tokens):
    """log P(token | those before) for all tokens but the first: one position and one head at a time."""

    def norm(x, name):
        return x / np.sqrt((x**2).mean() + 1e-5) * tensors[name]

    def rotated(head, position):
        angles = position * 10_000.0 ** (-np.arange(0, 8, 2) / 8)
        even, odd, cos, sin = head[::2], head[1::2], np.cos(angles), np.sin(angles)
        return np.column_stack((even * cos - odd * sin, even * sin + odd * cos)).ravel()

    states = [tensors["token_embd"][token].astype(float) for token in tokens]
    for block in ("blk.0.", "blk.1."):
        inputs = [norm(x, block + "attn_norm") for x in states]
        q, k, v = ([(tensors[f"{block}attn_{part}"] @ x).reshape(-1, 8) for x in inputs] for part in "qkv")
        for i, x in enumerate(states):
            heads = []
            for head in range(4):
                scores = [rotated(q[i][head], i) @ rotated(k[j][head // 2], j) / 8**0.5 for j in range(i + 1)]
                heads.append(sum(weight * v[j][head // 2] for j, weight in enumerate(softmax(scores))))
            x += tensors[block + "attn_output"] @ np.concatenate(heads)
            gate, up = (tensors[f"{block}ffn_{part}"] @ norm(x, block + "ffn_norm") for part in ("gate", "up"))
            x += tensors[block + "ffn_down"] @ (gate * expit(gate) * up)
    logits = [tensors["token_embd"] @ norm(x, "output_norm") for x in states]
    return [log_softmax(row)[token] for row, token in zip(logits, tokens[1:], strict=False)]


def test_trees_agree_with_scoring_each_sequence_alone(tiny_model, tensors):
    rng = random.Random(0)
    groups = [[[7, *rng.choices(range(3), k=rng.randint(0, 6))] for _ in range(4)] for _ in range(8)]
    groups += [[[7], [7]], [[7, 1, 2, 3, 4], [7, 1, 2, 3, 5]]]
    found = Transformer(read_gguf(tiny_model)).log_probs([PrefixTree(group) for group in groups])
    for group, log_probs in zip(groups, found, strict=True):
        shared = max(
            size for size in range(1, len(group[0]) + 1) if all(one[:size] == group[0][:size] for one in group)
        )
        assert log_probs == pytest.approx([sum(naive_log_probs(tensors, one)[shared - 1 :]) for one in group], abs=1e-3)
    assert len(PrefixTree(groups[-1])) == 4


def test_quantised_tensors_are_read(write_model, tensors):
    found = read_gguf(write_model(tensors, quantization=gguf.GGMLQuantizationType.Q8_0)).tensors
    assert all(np.allclose(found[f"{name}.weight"], values, atol=0.01) for name, values in tensors.items())


def test_byte_pairs():
    tokens = [*byte_characters(), "th", "the", "Ġthe", "12"]
    encoder = BytePairEncoder(tokens, ["t h", "th e", "Ġ the", "1 2"])
    assert [tokens[i] for i in encoder.encode("the them 12\né")] == ["the", "Ġthe", "m", "Ġ", "1", "2", "Ċ", "Ã", "©"]


def test_a_path_must_name_a_local_gguf_file(tmp_path):
    (tmp_path / "folder.gguf").mkdir()
    (tmp_path / "notes.txt").write_text("private")
    os.mkfifo(tmp_path / "pipe.gguf")
    (tmp_path / "link.gguf").symlink_to(tmp_path / "notes.txt")
    causes = {"notes.txt": "a .gguf file", "link.gguf": "not a GGUF file"}
    for name in ("folder.gguf", "pipe.gguf", "missing.gguf", *causes):
        with pytest.raises(GhmmError, match=causes.get(name, "is not a file")) as error:
            load(str(tmp_path / name))
        assert "private" not in str(error.value).replace(str(tmp_path.resolve()), "")
    with pytest.raises(GhmmError, match="network path"):
        load(f"/{tmp_path}/missing.gguf")


def test_a_model_of_another_kind_is_refused(write_model, tensors, monkeypatch):
    with pytest.raises(GhmmError, match="SmolLM family"):
        load(str(write_model(tensors, architecture="bert")))
    for changes in ({"output_norm": tensors["output_norm"][:5]}, {"rope_freqs": tensors["output_norm"]}):
        with pytest.raises(GhmmError, match="whole SmolLM model"):
            load(str(write_model(tensors | changes)))
    monkeypatch.setattr("ghmm_neural.gguf_file._MAX_PARAMETERS", 1000)
    with pytest.raises(GhmmError, match="over 1,000 parameters"):
        load(str(write_model(tensors)))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_damaged_file_loads_or_is_refused_clearly(tiny_model, tmp_path):
    data, rng, refused = tiny_model.read_bytes(), random.Random(0), 0
    for trial in range(300):
        damaged = bytearray(data[: rng.randrange(len(data))] if trial % 10 == 0 else data)
        for _ in range(2):
            damaged[rng.randrange(min(len(damaged), 4500))] = rng.randrange(256)
        (tmp_path / f"{trial}.gguf").write_bytes(damaged)
        try:
            load(str(tmp_path / f"{trial}.gguf"))
        except GhmmError:
            refused += 1
    assert refused > 100
