import pytest

from ghmm import GhmmError
from ghmm.io import read_pairs

pytestmark = pytest.mark.filterwarnings("error")

PAIRS = [("teh cat", ["the cat"]), ("well, wrold", ["well, world"])]


@pytest.mark.parametrize(
    "content",
    [
        "teh cat\tthe cat\nwell, wrold\twell, world\n",
        "\nteh cat \t the cat\t\n\t\n# a comment\nwell, wrold\twell, world",
        'teh cat,the cat\n"well, wrold","well, world"\n',
        "teh cat;the cat\nwell, wrold;well, world\n",
        'sep=;\r\n"teh cat";"the cat"\r\n;\r\n"well, wrold";"well, world"\r\n',
        '"teh cat"\t"the cat"\n"well, wrold"\t"well, world"\n',
        "My pairs\n\nTYPED\tIntended\nteh cat\tthe cat\nTYPED\tIntended\nwell, wrold\twell, world\n",
        "Correction;Notes;Original text\nthe cat;a pet;teh cat\nwell, world;;well, wrold\n",
        "id\tquery\tcorrect\texpected\n1\tteh cat\t0\tthe cat\n2\twell, wrold\t0\twell, world\n",
        "1\tteh cat\tthe cat\t1,200\n2\twell, wrold\twell, world\t7\n",
        "q-17\tteh cat\t5\tthe cat\nq-18\twell, wrold\t6\twell, world\n",
        '{"id": 1, "typed": "teh cat", "intended": "the cat"}\n\n{"intended": ["well, world"], "typed": "well, wrold"}',
        '// exported\n["teh cat", "the cat"]\n["well, wrold", ["well, world"]]\n',
        '[\n {"input": "teh cat", "target": "the cat"},\n {"input": "well, wrold", "target": "well, world"}\n]',
    ],
)
def test_every_layout_gives_the_same_pairs(saved, content):
    assert read_pairs(saved(content)) == PAIRS


@pytest.mark.parametrize(
    "content",
    [
        "colr\tcolor\tcolour\n1040\t1040\n",
        "typed\tintended\ncolr\tcolor\tcolour\n1040\t1040\n",
        "typed,answer 1,answer 2,count\ncolr,color,colour,3\n1040,1040,,4\n",
        '{"typed": "colr", "acceptable": ["color", "colour"]}\n{"typed": "1040", "acceptable": "1040"}\n',
    ],
)
def test_several_answers(saved, content):
    assert read_pairs(saved(content)) == [("colr", ["color", "colour"]), ("1040", ["1040"])]


def test_quotes_in_plain_tsv_are_text(saved):
    rows = ['"Go hme', '"Stop"', "plain", 'and stay"', '""twice""']
    assert read_pairs(saved("".join(f"{row}\t{row}\n" for row in rows))) == [(row, [row]) for row in rows]


def test_quotes_that_a_spreadsheet_wrote_are_not(saved):
    assert read_pairs(saved('a\ta\n"say ""hi"""\t"say\n""hi"""\n'))[1] == ('say "hi"', ['say\n"hi"'])
    assert read_pairs(saved('a\ta\n"b\tc"\tb c\n'))[1] == ("b\tc", ["b c"])


@pytest.mark.parametrize(("typed", "intended"), [("SUCHE", "gemeint"), (3, 1), ("3", "1")])
def test_columns_by_name_or_number(saved, typed, intended):
    path = saved("gemeint;nr;suche\nthe cat;1;teh cat\nwell, world;2;well, wrold\n")
    assert read_pairs(path, typed_column=typed, intended_columns=[intended]) == PAIRS


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        ("My pairs\nteh cat\tthe cat\n", "line 1: skipped 'My pairs' as a title"),
        ("falsch\trichtig\nteh cat\tthe cat\n", "line 1: .*looks like a header"),
    ],
)
def test_doubt_is_voiced(saved, content, doubt):
    with pytest.warns(UserWarning, match=doubt):
        assert read_pairs(saved(content))[-1] == PAIRS[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "holds no pairs"),
        ("typed,intended\n", "holds no pairs"),
        ("only\nwords\n", "line 1: expected a typed text and an answer"),
        ("a\ta\n\nlonely\nb\tb\n", "line 3: no answer for 'lonely'"),
        ("a\ta\n\tb\n", "line 2: no typed text"),
        ("teh\t12\nadn\t7\n", "line 1: .*not of numbers"),
        ("teh\tq1\nadn\tq2\n", "column 2 does not look like corrections"),
        ("teh\tthe\tarticle\nadn\tand\tconjunction\n", "column 3 does not look like corrections"),
        ("typed,intended\nteh,the\nwell, wrold,well, world\n", "line 3: 4 cells where 2"),
        ('a,a\n"open,b\nc,c\n', "line 2: a quote opens"),
        ('{"typed": "a", "intended": "a"}\n{"typed": \n', "line 2: not valid JSON"),
        ('{"typed": "a", "intended": "a"}\n7\n', "line 2: expected an object"),
    ],
)
def test_faults_are_named(saved, content, cause):
    with pytest.raises(GhmmError, match=f"file.txt.*{cause}"):
        read_pairs(saved(content))


def test_an_unknown_column_lists_the_known(saved):
    with pytest.raises(GhmmError, match=r"'query'.*'typed', 'intended'"):
        read_pairs(saved("typed,intended\na,a\n"), typed_column="query")


@pytest.mark.parametrize(
    "content",
    [
        "correction,count\nthe cat,12\n",
        "correction\tcount\nthe cat\t12\nred mug\tn/a\nsofa\t3\n",
        "Wort;Anzahl\nder Hund;12\nrote Tasse;7\n",
        "count,correction\n12,the cat\n7,red mug\n",
    ],
)
def test_counts_are_no_answers(saved, content):
    with pytest.raises(GhmmError, match="not of numbers"):
        read_pairs(saved(content))


def test_numbers_may_be_answers(saved):
    pairs = read_pairs(saved("tbe,the\nl990,1990\n2O4,204\n"))
    assert pairs == [("tbe", ["the"]), ("l990", ["1990"]), ("2O4", ["204"])]


def test_a_dictionary_with_arrows(saved):
    content = "# typos\nteh->the\nwich->which, witch,\nclas->class, disabled because of a clash\nalot -> a lot, allot\n"
    expected = [("teh", ["the"]), ("wich", ["which", "witch"]), ("clas", ["class"]), ("alot", ["a lot", "allot"])]
    assert read_pairs(saved(content)) == expected
    with pytest.raises(GhmmError, match="line 6: no answer for 'stray'"):
        read_pairs(saved(content + "stray\n"))
