import pytest

from ghmm import GhmmError
from ghmm.io import read_counts, read_words

pytestmark = pytest.mark.filterwarnings("error")

COUNTS = {"zorblet": 1234567, "quux": 45}


@pytest.mark.parametrize("read", [read_words, read_counts])
@pytest.mark.parametrize(
    "content",
    [
        *(
            f"zorblet{mark}{count}\n\nquux{mark}45\n"
            for mark in ["  ", "\t", ",", ";", ", "]
            for count in ["1234567", "1,234,567", "1.234.567", "1 234 567", "1\u202f234\u202f567", "1'234'567"]
        ),
        'Top words\nWord,Count\n"zorblet","1,234,567"\nquux,45.0\n',
        "word count\nzorblet 1.234567E+6\nquux 40\nquux 5\n",
        "Frequency;rank;Term;tag\n1234567;1;zorblet;noun\n45;2;quux;verb\n",
        "1\tzorblet\t1234567\n2\tquux\t45\n",
        "1234567\tzorblet\n45\tquux\n",
        "# from uniq -c\n1234567 zorblet\n     45 quux\n",
    ],
)
def test_every_layout_gives_the_same_counts(saved, read, content):
    assert read(saved(content)) == COUNTS


@pytest.mark.parametrize("content", ["route 66 120\nbok choy 7\n", "route\t66\t120\nbok\tchoy\t7\n"])
def test_bigrams(saved, content):
    assert read_counts(saved(content)) == {"route 66": 120, "bok choy": 7}


def test_a_list_without_counts(saved):
    words = ["word", "bok choy", "windows 10", "#tag", "Paris, Texas"]
    assert read_words(saved("\n".join([*words, " word "]))) == words


def test_a_column_of_words_beside_others(saved):
    assert read_words(saved("Term,Notes\nzorblet,a brand\nbok choy,\n")) == ["zorblet", "bok choy"]


@pytest.mark.parametrize("mark", ["\t", ",", ";"])
def test_a_word_without_a_count_gets_the_smallest(saved, mark):
    assert read_words(saved(f"a\nb{mark}9\nc\nd{mark}3\ne\n")) == {"a": 3, "b": 9, "c": 3, "d": 3, "e": 3}


def test_numbers_on_only_some_lines_are_doubted(saved):
    with pytest.warns(UserWarning, match="line 2: no count"):
        assert read_words(saved("zorblet 50\nquux\n")) == ["zorblet 50", "quux"]


@pytest.mark.parametrize("content", ["Wort;Anzahl\n{}", "My own words\n{}", "{}Total;1234612\n"])
def test_a_skipped_row_is_reported(saved, content):
    with pytest.warns(UserWarning, match="skipped"):
        assert read_counts(saved(content.format("zorblet;1234567\nquux;45\n"))) == COUNTS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("\n", "holds no words"),
        ("a 1\nb\nc 2\n", "line 2: 'b' has no count"),
        ("word,count\na,\nb,2\n", "line 2: 'a' has no count"),
        ("a\t1\nb\t0.5\n", "line 2: '0.5' is not a count"),
        ("a\t1\nb\t-4\n", "line 2: '-4' is not a count"),
        ("a\tNaN\nb\t4\n", "line 1: 'NaN' is neither"),
        ("a\t1\nb\t" + "9" * 30, "line 2: .* is not a count"),
        ("a\t10\t20\nb\t30\t40\n", "line 1: cannot tell which column"),
    ],
)
def test_faults_are_named(saved, content, cause):
    with pytest.raises(GhmmError, match=f"file.txt.*{cause}"):
        read_counts(saved(content))


def test_comments(saved):
    content = "# brands, by name\n#-----\n#our own words\n  # indented\n#\nzorblet  # since May\nc#\n#tag\n#10 screw\n"
    assert read_words(saved(content)) == ["zorblet", "c#", "#tag", "#10 screw"]
    assert read_counts(saved("#a list\n#tag day 3\nthe # of 2\nquux 4 # rare\n")) == {
        "#tag day": 3,
        "the # of": 2,
        "quux": 4,
    }


@pytest.mark.parametrize(
    "content",
    [
        "# name, term\ni-pod, i pod => ipod\n\nsofa, couch\nzorblte=>zorblet # a typo\n",
        "ipdo->ipod\nsoaf->sofa, couch,\nzorblte->zorblet, a brand and so disabled\n",
    ],
)
def test_only_the_right_side_of_an_arrow_is_a_word(saved, content):
    with pytest.warns(UserWarning, match="right of each arrow"):
        assert read_words(saved(content)) == ["ipod", "sofa", "couch", "zorblet"]


def test_an_arrow_may_be_text(saved):
    assert read_words(saved("node->next\nquux\n=>\n")) == ["node->next", "quux", "=>"]
