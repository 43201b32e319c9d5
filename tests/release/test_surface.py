"""A program written against a release keeps working: its names, arguments, flags and routes are all still there."""

import json
import subprocess
import sys

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.toolkit import SUMMARY_COLUMNS, Candidates, Mark, Noise, Ramps, Rows
from release.record import RELEASES, flags, python_names, read_record, routes

each_release = pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def accepts(new, old):
    """Whether every call that fits the parameters `old` fits `new`."""
    new_by_name = {name: (place, kind, required) for place, (name, kind, required) in enumerate(new)}
    for place, (name, kind, required) in enumerate(old):
        new_place, new_kind, now_required = new_by_name.pop(name, (None, None, None))
        moved = kind in POSITIONAL and new_place != place
        if new_kind not in (kind, "POSITIONAL_OR_KEYWORD") or moved or (now_required and not required):
            return False
    return not any(required and not kind.startswith("VAR") for _, kind, required in new_by_name.values())


@each_release
def test_python_names_and_arguments(folder):
    now, released = python_names(), read_record(folder)["names"]
    released["ghmm.StateType"] = now["ghmm.StateType"]  # the signature of an enum is Python's, and changed in 3.12
    assert [name for name, old in released.items() if name not in now or not accepts(now[name], old)] == []


@each_release
def test_flags_and_routes(folder):
    record = read_record(folder)
    assert set(record["flags"]) - set(flags()) == set()
    assert set(record["routes"]) - set(routes()) == set()


def test_commands(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", "ghmm", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout

    tiny.corrector().save(tmp_path / "tiny.ghmm")
    (tmp_path / "pairs.tsv").write_text("".join(f"{a}\t{b}\n" for a, b in tiny.CORRECTIONS.items()))
    run("tune", "pairs.tsv", "--model", "tiny.ghmm", "-o", "tuned.ghmm")
    assert run("correct", "--model", "tuned.ghmm", "the frery") == "the ferry\n"
    assert json.loads(run("evaluate", "pairs.tsv", "--model", "tuned.ghmm", "--json"))["accuracy"] == 1


class Backwards:
    """A generator in the released batch form, with its arguments by position and by their released names."""

    weights = {"from:backwards": 60.0}  # noqa: RUF012

    def propose(self, batch):
        tokens = batch.select(1, 1, True, -16.0)
        assert tokens.starts.tolist() == batch.select(fewest=1, most=1, doubtful=True, rare=-16.0).starts.tolist()
        assert len(tokens.fitted) == len(tokens.log_probs) == len(tokens.spans)
        assert len(batch.log_probs) == len(batch.status) == len(batch.lengths) == len(batch.gains["corpus"])
        assert (batch.marks[tokens.starts] & Mark.EDITABLE).all()
        words = batch.tables.lexicon.ids(typed[::-1] for typed in tokens.letters)
        found = words >= 0
        yield Candidates(tokens.starts[found], 1, Rows.singles(words[found]), least_gain=0.0, margin=50.0, reach=9.0)


class Lengths:
    changes_only = True
    ramps = Ramps(
        SUMMARY_COLUMNS,
        {"both": (2, 8), "one_word": ()},
        {"both": ("first_length", "+", "last_length"), "one_word": ("words", "&", -1, 1)},
        "lengths.",
    )
    names = ramps.names

    def emissions(self, states):
        return self.ramps(states.summary.measures)


class History:
    def transitions(self, edges):
        return np.where((edges.firsts == 0) & (edges.previouses == 0), edges.states.kinds[edges.entered], 0)


class Plugin:
    @ghmm.hookimpl
    def ghmm_candidate_generators(self):
        return {"backwards": Backwards}

    @ghmm.hookimpl
    def ghmm_features(self):
        return {"lengths": Lengths, "history": History}


def test_plugins_in_their_released_forms():
    corrector = ghmm.Corrector(tiny.model(), [Plugin()]).with_generator("backwards")
    corrector = corrector.with_feature("lengths").with_feature("history")
    corrector = corrector.with_weights({"lengths.both:2..8": 1.0, "lengths.one_word": 0.5, "history": 0.25})
    winner = corrector.explain("wodniw").winner
    assert winner.text == "window"
    assert [winner.shares[name] for name in (*Lengths.names, "history")] == [1.0, 0.5, 0.25]


def test_noise():
    assert tiny.distance(Noise(tiny.corrector(), 1).slip("window"), "window") == 1
