from collections import Counter
from itertools import pairwise
from math import exp

import networkx
import pytest

import tiny
from ghmm.inspection.trellis_layout import lay_out

TEXTS = [*tiny.CORRECTIONS, *map(tiny.mistyped, range(10)), "", "...", "The frery. A leter\n\nlight house\n"]


def places(graph, path):
    return [(node["column"], node["rank"]) for node in map(graph.nodes.get, path) if node["type"] != "boundary"]


@pytest.mark.parametrize("text", TEXTS)
@pytest.mark.parametrize("tied", [False, True])
def test_the_shortest_path_is_the_decoders(text, tied):
    corrector = tiny.corrector()
    if tied:
        corrector = corrector.with_weights(dict.fromkeys(corrector.weights, 0))
    lattice = corrector.lattice(text)
    graph = lattice.to_networkx()
    path = networkx.shortest_path(graph, "start", "end", weight="weight")
    assert places(graph, path) == [(state.column, state.rank) for state in lattice.best_path]
    assert networkx.path_weight(graph, path, "score") == pytest.approx(corrector.suggest(text)[0].score)
    changes = [state.text for state in lattice.best_path if state.text != state.typed]
    assert changes == [edit.replacement for edit in corrector.suggest(text)[0].edits]


@pytest.mark.parametrize("text", ["light house frery", "a leter. cofee", "storm yweather form"])
def test_weights_and_links_agree_with_a_sum_over_every_path(text):
    lattice = tiny.corrector().lattice(text)
    graph = lattice.to_networkx()
    masses, total = Counter(), 0
    for path in networkx.all_simple_paths(graph, "start", "end"):
        score = networkx.path_weight(graph, path, "score")
        assert networkx.path_weight(graph, path, "weight") == pytest.approx(lattice.score - score, abs=1e-6)
        mass = exp(score / tiny.model().temperature)
        total += mass
        masses.update(dict.fromkeys(pairwise(places(graph, path)), mass))
    links = {((a.column, a.rank), (b.column, b.rank)): posterior for (a, b), posterior in lattice.links().items()}
    assert len(links) > len(lattice)
    assert links == pytest.approx({pair: mass / total for pair, mass in masses.items()})


def test_any_text_survives_a_graph_file(tmp_path):
    lattice = tiny.corrector().lattice('a&b"c привет a\0b x\ud800y <b>frery</b>')
    networkx.write_graphml(lattice.to_networkx(), tmp_path / "lattice.graphml")
    graph = networkx.read_graphml(tmp_path / "lattice.graphml")
    assert {'a&b"c', "привет", r"a\x00b", r"x\ud800y", "ferry"} <= {text for _, text in graph.nodes("text")}
    assert graph.graph["text"].endswith("<b>frery</b>")
    assert r"a\x00b" in str(lattice)


@pytest.mark.parametrize("text", [*TEXTS, "the" + " light house" * 70])
def test_the_trellis_shows_the_whole_best_path_and_counts_what_it_hides(text):
    lattice = tiny.corrector().lattice(text)
    trellis = lay_out(lattice)
    shown = len(trellis.columns)
    assert shown + trellis.hidden_columns == len(lattice)
    assert [box.label for box in trellis.boxes if box.best] == [s.text or "∅" for s in lattice.best_path[:shown]]
    assert sum(link.best for link in trellis.links) == max(shown - 1, 0)
    assert len({(box.column, box.row) for box in trellis.boxes}) == len(trellis.boxes)
    hidden = sum(heading.hidden_states for heading in trellis.columns)
    assert hidden + len(trellis.boxes) == sum(len(column.states) for column in lattice[:shown])
    for place, box in enumerate(trellis.boxes):
        if box.type == "null":
            assert [trellis.boxes[link.source].row for link in trellis.links if link.target == place] == [box.row]
