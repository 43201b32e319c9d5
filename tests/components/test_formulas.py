"""Feature expressions, against numpy."""

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.corrector import engine_of
from ghmm.toolkit import Formula, Formulas, Measures, constant, measures

REAL = Measures(["a", "b"], lambda rows: np.ascontiguousarray(rows[:, :2], np.float32))
WHOLE = Measures(["n"], lambda rows: rows[:, 2].astype(np.int32))


@pytest.mark.parametrize("seed", range(5))
def test_expressions(seed):
    rng = np.random.default_rng(seed)
    rows = np.column_stack([rng.normal(0, 3, (70 * seed, 2)), rng.integers(0, 8, 70 * seed)])
    a, b, n = rows.T
    expected = {
        "one": (constant(1), np.ones(len(rows))),
        "mixed": (2 * (REAL.a - REAL["b"]) * WHOLE.n + 0.5, 2 * (a - b) * n + 0.5),
        "not three": (1 - (WHOLE.n == 3), n != 3),
        "bits": (WHOLE.n.has(2, without=4), n.astype(int) & 6 == 2),
    }
    formulas = [Formula(name, value) for name, (value, _) in expected.items()]
    compiled = Formulas([*formulas, Formula("bent", REAL.a, "a line", knots=(-1, 1, 5))], prefix="f.", group="g")
    columns = [*(column for _, column in expected.values()), a.clip(-1, 1) / 2, (a.clip(1, 5) - 1) / 4]
    np.testing.assert_allclose(compiled(rows), np.column_stack(columns), atol=1e-4)
    weights, kinds, scores = rng.normal(size=(3, len(columns))), tiny.ints(n % 3), np.ones(len(rows))
    arrays = [source.compute(rows) for source in compiled.sources]
    assert compiled.program.add_scores(arrays, weights, kinds, scores, tiny.ints([1, len(columns)]))
    np.testing.assert_allclose(scores, 1 + (np.column_stack(columns) * weights[kinds]).sum(axis=1), atol=1e-3)
    assert compiled.names[-3:] == ("f.bits", "f.bent:-1..1", "f.bent:1..5")
    assert (compiled.descriptions, compiled.groups["f.one"]) == ({"f.bent": "a line"}, "g")


def test_mistakes_are_named():
    with pytest.raises(ghmm.GhmmError, match="unknown measure 'distanse'"):
        measures.difference["distanse"]
    with pytest.raises(TypeError, match="no truth value"):
        bool(REAL.a == 0)
    with pytest.raises(ghmm.GhmmError, match="must rise"):
        Formulas([Formula("x", REAL.a, knots=(2, 1))])


def test_every_measure_is_described():
    for source in (measures.difference, measures.typed, measures.surroundings):
        assert [name for name in source.names if name not in measures.__doc__] == []
    parts = engine_of(tiny.corrector()).parts
    for feature in (*parts.emissions, *parts.transitions):
        stems = {name.rpartition(":")[0] if ".." in name else name for name in feature.names}
        assert stems == set(feature.descriptions) == set(feature.groups)
