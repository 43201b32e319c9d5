import csv
import pickle
from pathlib import Path

import pytest
from click.testing import CliRunner

import ghmm
import tiny
from ghmm.building.added_catalogue import add_catalogue
from ghmm.cli import main
from ghmm.corrector import engine_of

BRANDS = ["Zorvath", "Quillmark", "Brandt & Oake", "Velkro-Tek", "Nimbrel"]
GOODS = [
    "Cordless Drill",
    "Vinyl Fence Post",
    "Brass Door Hinge",
    "Electric Lawn Mower",
    "Pine Wall Studs",
    "Wireless Keyboard",
    "Wire Mesh Fencing",
    "Copper Tubing",
]
TITLES = [
    f"{brand} {size} in. {goods} {brand[:2].upper()}X{size}0" for brand in BRANDS for goods in GOODS for size in (4, 12)
] + ["Zorvath 4 in. Cordles Drill", "Glomvar Brass Door Hinge", "Kärcher Patio Washer", "12ply P0ST Cap"]
LOG = {"kobrant drill": 400, "kobrent drill": 2, "wireless keyboard": 4000, "wireless keybord": 3, "vinyl fense": 9}


@pytest.fixture(scope="module")
def base():
    return ghmm.load("en-query")


@pytest.fixture(scope="module")
def learned(base):
    return add_catalogue(engine_of(base), TITLES, LOG, "catalogue", {})


@pytest.fixture(scope="module")
def shop(learned):
    return ghmm.Corrector(learned[0])


@pytest.mark.parametrize(
    ("typed", "intended"),
    [
        ("2x4 sruds", "2x4 studs"),
        ("fece posts", "fence posts"),
        ("lawn mower- electic", "lawn mower- electric"),
        ("drill zorvth", "drill zorvath"),
        ("door hinjes", "door hinges"),
        ("quill mark drill", "quillmark drill"),
        ("nimbrelkeyboard", "nimbrel keyboard"),
        ("cordles drill", "cordless drill"),
        ("kaercher washer", "kärcher washer"),
        ("wireless keybord", "wireless keyboard"),
        ("kobrent drill", "kobrant drill"),
    ],
)
def test_the_catalogue_and_the_log_decide(shop, typed, intended):
    assert shop.correct(typed) == intended


@pytest.mark.parametrize(
    "query",
    ["cheap drills", "how to paint a fence", "makita drill", "hinges", "glomvar hinge", "zox120 drill", "zox130 drill"],
)
def test_right_queries_survive(shop, query):
    assert shop.correct(query) == query


def test_the_report_names_words_typos_and_corrections(learned):
    _, report = learned
    assert {"zorvath", "glomvar", "kobrant"} <= set(report.learned)
    assert report.typos["cordles"] == "cordless"
    assert report.corrections["fense", "fence"] == 9
    assert "         9  fense -> fence" in report.summary()


def test_a_saved_model_answers_alike(shop, tmp_path):
    shop.save(tmp_path / "shop.ghmm")
    for copy in (ghmm.load(tmp_path / "shop.ghmm"), pickle.loads(pickle.dumps(shop))):
        assert copy.suggest("zorvth dril fece") == shop.suggest("zorvth dril fece")


def test_a_second_catalogue_adds_to_the_first(shop):
    both = shop.with_catalogue(["Plumbrix Garden Hose", "Plumbrix Hose Reel"])
    assert both.correct("plumbrx hose") == "plumbrix hose"
    assert both.correct("drill zorvth") == "drill zorvath"


def test_a_slip_that_recurs_in_the_log_is_remembered():
    logs = ({"vinyl fense": 1, "fence": 2}, {"vinyl fense": 2, "fence": 1})
    once, twice = (tiny.corrector().with_catalogue(TITLES, log).suggest("fense")[0] for log in logs)
    assert once.text == twice.text == "fence"
    assert twice.score > once.score + 1.5


@pytest.mark.filterwarnings("ignore:no candidates give")
def test_labels_are_remembered_and_overrule_the_log():
    shop = tiny.corrector().with_catalogue(TITLES, {"zorvat drill": 3, "zorvath drill": 90})
    assert shop.model.generators[-1].settings["logged"] == {"zorvat": "zorvath"}
    pairs = [("zorvat", ("zorvat",)), ("brass hnj", ("brass hinge",))]
    taught = shop.tune(pairs)
    assert "hinge" in [reading.text for reading in taught.suggest("hnj")]
    assert "hinge" not in [reading.text for reading in shop.suggest("hnj")]
    assert taught.model.generators[-1].settings["labelled"] == {"zorvat": "", "hnj": "hinge"}


def test_codes_stay_and_a_word_is_parted_from_a_number(shop):
    assert shop.correct("60x65keyboard") == "60x65 keyboard"
    assert shop.correct("12ply p0st") == "12ply p0st"


def test_unwanted_words_stay_unwanted():
    shop = tiny.corrector().without_words(["zorvath"]).with_catalogue(TITLES)
    assert all("zorvath" not in reading.text for reading in shop.suggest("zorvth drill", 20))


def test_a_second_catalogue_does_not_move_the_weights_again(base, shop):
    assert shop.weights["error"] != base.weights["error"]
    assert shop.with_catalogue(["Plumbrix Garden Hose"]).weights == shop.weights


@pytest.mark.parametrize(
    ("typed", "intended"), [("vinyl phentz post", "vinyl fence post"), ("kordlis drill", "cordless drill")]
)
def test_a_predicted_word_is_found_by_its_sound(shop, typed, intended):
    assert shop.correct(typed) == intended


def test_a_typo_that_a_feed_repeats_is_set_aside_and_a_brand_beside_a_word_is_not(base):
    titles = [f"{brand} Cordless Drill {size}" for brand in BRANDS for size in range(90)]
    titles += [f"Zorvath Cordles Drill {size}" for size in range(54)]
    titles += [f"{first} {goods} {size}" for first in ("Generac", "General") for goods in GOODS for size in range(9)]
    shop = base.with_catalogue(titles)
    assert list(shop.correct_many(["cordles drill", "generac drill"])) == ["cordless drill", "generac drill"]


def test_a_mended_report_is_obeyed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("goods.txt").write_text("\n".join(TITLES), "utf-8")
    Path("log.txt").write_text("glomvar hinge\nglomvar drill\n" + "vinyl fense\n" * 2)

    def trained(*more):
        line = "train --base en-query --catalogue goods.txt --queries log.txt --report words.csv -o shop.ghmm"
        result = CliRunner().invoke(main, [*line.split(), *more])
        assert result.exit_code == 0, result.output
        with Path("words.csv").open(encoding="utf-8-sig") as file:
            rows = {row["typed"]: row for row in csv.DictReader(file)}
        shop = ghmm.load("shop.ghmm")
        assert all((word in shop.model.tables.lexicon) == (row["verdict"] == "learned") for word, row in rows.items())
        return shop, {word: row["intended"] for word, row in rows.items()}

    shop, meanings = trained()
    assert (meanings["cordles"], meanings["fense"], meanings["glomvar"]) == ("cordless", "fence", "glomvar")
    assert shop.correct("cordles glomvar") == "cordless glomvar"
    mended = meanings | {"cordles": "cordles", "fense": "fense", "glomvar": "nimbrel"}
    Path("mended.csv").write_text("typed,intended\n" + "".join(f"{a},{b}\n" for a, b in mended.items()), "utf-8")
    shop, meanings = trained("--reviewed", "mended.csv")
    assert meanings == mended
    assert list(shop.correct_many(["cordles drill", "vinyl fense", "glomvar hinge"])) == [
        "cordles drill",
        "vinyl fense",
        "nimbrel hinge",
    ]


@pytest.mark.parametrize("texts", [[], [""], ["12", "4x8 ---"], {"drill": 0}])
def test_an_empty_catalogue_is_refused(texts):
    with pytest.raises(ghmm.GhmmError, match="catalogue has no words"):
        tiny.corrector().with_catalogue(texts)


def test_the_command_reads_tables_and_reports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tiny.corrector().save("base.ghmm")
    (tmp_path / "goods.csv").write_text("sku,name\n" + "".join(f"{n},{t}\n" for n, t in enumerate(TITLES)), "utf-8")
    (tmp_path / "log.csv").write_text("query,count\ncordless drill,90\ncordless drlil,4\n")
    (tmp_path / "barred.txt").write_text("nimbrel\n")
    line = "train --base base.ghmm --catalogue goods.csv --column name --queries log.csv --without-words barred.txt"
    result = CliRunner().invoke(main, [*line.split(), "-o", "shop.ghmm"])
    assert result.exit_code == 0, result.output
    assert "cordles -> cordless" in result.stderr
    assert "4  drlil -> drill" in result.stderr
    assert ghmm.load("shop.ghmm").correct("zorvth nimbrl") == "zorvath nimbrl"

    (tmp_path / "new.txt").write_text("Plumbrix Hose\nNimbrel Hose\n")
    line = "train --base shop.ghmm --catalogue new.txt --replace-catalogue -o new.ghmm"
    assert CliRunner().invoke(main, line.split()).exit_code == 0
    outputs = ghmm.load("new.ghmm").correct_many(["plumbrx", "zorvth", "nimbrl"])
    assert list(outputs) == ["plumbrix", "zorvth", "nimbrl"]


@pytest.mark.parametrize(
    ("line", "fault"), [("--catalogue a.txt", "needs --base"), ("--base en --queries a.txt", "needs --catalogue")]
)
def test_the_command_says_what_is_missing(line, fault):
    assert fault in CliRunner().invoke(main, ["train", *line.split(), "-o", "m.ghmm"]).stderr
