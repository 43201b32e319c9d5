import json
import random

import pytest
from click.testing import CliRunner

import tiny
from ghmm.cli import main


def plugins(*arguments):
    return CliRunner().invoke(main, ["plugins", *map(str, arguments)])


@pytest.fixture(scope="module")
def scans(tmp_path_factory):
    rng, path = random.Random(0), tmp_path_factory.mktemp("scans") / "scans.ghmm"
    texts = [" ".join(rng.sample(" ".join(tiny.SENTENCES).lower().replace(".", "").split(), 4)) for _ in range(150)]
    tuned = tiny.corrector().tune([(text.replace("m", "rn").replace("d", "cl"), text) for text in texts], epochs=1)
    tuned.save(path)
    return path, tuned.slips


def test_a_model_s_components_and_commonest_slips_are_listed(scans, monkeypatch):
    monkeypatch.setattr("ghmm.cli.plugins._SLIPS_SHOWN", 1)
    path, slips = scans
    components, shown = (block.splitlines() for block in plugins("--model", path).stdout.split("\n\n"))
    assert ["generator", "in-word", "ghmm_candidates", "reach"] in [line.split() for line in components]
    assert shown[1].startswith(repr(slips[0].intended)) and repr(slips[0].typed) in shown[1]
    assert shown[2:] == [f"and {len(slips) - 1} more learned slips; --slips lists them all"]
    assert len(plugins("--model", path, "--slips").stdout.split("\n\n")[1].splitlines()) == 1 + len(slips)
    assert json.loads(plugins("--model", path, "--json").stdout)["slips"] == [slip._asdict() for slip in slips]


def test_slips_need_a_model_that_has_some(tmp_path):
    tiny.corrector().save(tmp_path / "tiny.ghmm")
    assert plugins("--model", tmp_path / "tiny.ghmm", "--slips").stdout.endswith("has learned no slips.\n")
    assert "--slips needs --model" in plugins("--slips").stderr
