import os
import shutil
import subprocess
from itertools import compress, product
from pathlib import Path
from string import ascii_lowercase

import pytest
from spylls.hunspell import Dictionary

from ghmm import GhmmError
from ghmm.io import read_counts, read_words
from ghmm.io.word_lists.hunspell import read_hunspell
from ghmm.lm.dictionaries import AffixedStems, dictionary_from_tree

AFFIXES = """SET {encoding}
NEEDAFFIX n
FORBIDDENWORD f
ONLYINCOMPOUND c
CIRCUMFIX x
SFX S Y 2
SFX S y ies [^aeiou]y
SFX S 0 s [^y]
SFX M N 1
SFX M 0 's .
SFX R Y 1
SFX R 0 er/S .
SFX T Y 1
SFX T 0 t/xG .
PFX U Y 1
PFX U 0 un [^u]
PFX G Y 1
PFX G 0 ge/x .
"""
STEMS = "7\n\ta comment\nzorblet/SMU\nquiby/S po:noun\nžluk/Rn\nžlukers/f\nfug/cS\nmach/T\nkm\\/h\n"
FORMS = ["zorblet", "zorblets", "zorblet's", "unzorblet", "unzorblets", "quiby", "quibies", "žluker", "km/h"]
FORMS += ["mach", "gemacht"]


@pytest.mark.parametrize("encoding", ["UTF-8", "ISO8859-2"])
@pytest.mark.filterwarnings("error::UserWarning", "ignore::ResourceWarning")
def test_forms_come_from_the_affix_file_in_its_encoding(saved, encoding):
    saved(AFFIXES.format(encoding=encoding), "xx.aff")
    path = saved(STEMS.encode(encoding), "xx.dic")
    assert sorted(read_words(path)) == sorted(FORMS)
    assert set(FORMS) - set(read_hunspell(path, apostrophes=False)) == {"zorblet's"}
    reference = Dictionary.from_files(str(path.with_suffix("")))
    assert all(map(reference.lookup, FORMS))
    assert not any(map(reference.lookup, ["žluk", "žlukers", "fugs", "macht", "unzorblet's"]))


@pytest.mark.parametrize(
    ("option", "flag", "flags"),
    [
        ("FLAG long", "Ab", "ZzAb"),
        ("FLAG num", "12", "1,12"),
        ("FLAG UTF-8", "é", "aé"),
        ("AF 2\nAF B\nAF AB", "A", "2"),
    ],
)
def test_kinds_of_flag(saved, option, flag, flags):
    saved(f"SET UTF-8\n{option}\nSFX {flag} Y 1\nSFX {flag} 0 s .\n", "xx.aff")
    assert read_words(saved(f"2\nzorblet/{flags}\nquux/1\n", "xx.dic")) == ["zorblet", "quux", "zorblets"]


def test_without_an_affix_file_the_stems_are_read(saved):
    path = saved("2\nzorblet/SM\nquux\n", "xx.dic")
    with pytest.warns(UserWarning, match="no xx.aff"):
        assert read_words(path) == ["zorblet", "quux"]
    with pytest.raises(GhmmError, match="no counts"):
        read_counts(path)


@pytest.mark.parametrize(
    ("affixes", "cause"),
    [
        ("", "xx.aff holds no affix rules"),
        ("<html><body>404 Not Found</body></html>\n", "xx.aff holds no affix rules"),
        ("SFX S Y 2\nSFX S y ies [^aeiou]y\n", "xx.aff is cut short or damaged: 'SFX S' has fewer rules"),
        ("SFX Z Y 1\nSFX Z 0 s .\n", "xx.aff does not define the flags of most stems"),
    ],
)
def test_a_broken_affix_file_is_named(saved, affixes, cause):
    saved(affixes, "xx.aff")
    with pytest.warns(UserWarning, match=cause):
        assert "zorblet" in read_words(saved("2\nzorblet/S\nquiby/S\n", "xx.dic"))


@pytest.mark.filterwarnings("error::UserWarning")
def test_stems_without_flags_need_no_rules(saved):
    saved("", "xx.aff")
    assert read_words(saved("2\nzorblet\nquiby\n", "xx.dic")) == ["zorblet", "quiby"]


def test_rules_cannot_multiply_without_limit(saved, monkeypatch):
    monkeypatch.setattr("ghmm.io.streams.compression.MAX_DECOMPRESSED_SIZE", 2**16)
    saved("SFX A Y 100\n" + f"SFX A 0 {'s' * 30}/A .\n" * 100, "xx.aff")
    with pytest.raises(GhmmError, match="more than the limit"):
        read_words(saved("3\n" + "a/A\n" * 3, "xx.dic"))


def dictionary_of(saved, affixes, stems):
    saved("SET UTF-8\n" + affixes.replace("; ", "\n") + "\n", "xx.aff")
    return read_hunspell(saved("9\n" + "\n".join(stems.split()) + "\n", "xx.dic"))


SUFFIX = "SFX S Y 1; SFX S 0 s ."
# The affix file, the stems, the words to accept and those to reject.
CASES = {
    "affixes": (
        AFFIXES.format(encoding="UTF-8").partition("\n")[2],
        "zorblet/SMU quiby/S žluk/Rn žlukers/f fug/cS mach/T",
        "zorblet unzorblets zorblet's quibies žluker gemacht",
        "žluk žlukers fug fugs macht unzorblet's quibys zorbletss",
    ),
    "conversion": (
        f"ICONV 1; ICONV ij ĳ; OCONV 1; OCONV ĳ ij; {SUFFIX}",
        "zĳn tĳd/S",
        "zijn tijd tijds",
        "zin zijns",
    ),
    "ignored letters": (f"IGNORE ʹ; {SUFFIX}", "zoʹrb/S", "zorb zorbʹs", "zob"),
    "a suffix that a prefix allows": (f"PFX P Y 1; PFX P 0 re/S .; {SUFFIX}", "zorb/P", "rezorb rezorbs", "zorbs"),
    "compounds": (
        f"COMPOUNDFLAG X; COMPOUNDWORDMAX 3; CHECKCOMPOUNDDUP; CHECKCOMPOUNDTRIPLE; {SUFFIX}",
        "zorb/XS quill/XS lamp/X ox/X fen",
        "zorbquill quillzorbs zorbquillzorb",
        "zorbzorb zorbsquill quilllamp zorbox zorbfen zorbquillzorbquill",
    ),
    "places in compounds": (
        "COMPOUNDBEGIN B; COMPOUNDEND E; ONLYINCOMPOUND O; COMPOUNDPERMITFLAG P; SFX L Y 1; SFX L 0 s/BOP .",
        "zorb/L quill/E lamp/B",
        "zorbsquill lampquill",
        "zorbs zorbquill quilllamp",
    ),
    "joints": (
        "COMPOUNDFLAG X; CHECKCOMPOUNDPATTERN 1; CHECKCOMPOUNDPATTERN b q; CHECKCOMPOUNDREP; REP 1; REP f v",
        "zorb/X quill/X fen/X quillven",
        "quillzorb zorbfen",
        "zorbquill quillfen",
    ),
    "compound rules": (
        f"COMPOUNDRULE 1; COMPOUNDRULE A*B?C; {SUFFIX}",
        "zorb/A quill/B lamp/CS",
        "zorblamp zorbzorbquilllamps quilllamp",
        "zorbquill lampzorb quillquilllamp",
    ),
}


def hunspell_accepts(path, words):
    """The words that the `hunspell` command finds no fault in."""
    command = ["hunspell", "-L", "-i", "utf-8", "-d", str(Path(path).with_suffix(""))]
    environment = os.environ | {"LC_ALL": "C.UTF-8"}
    lines = "".join(f"{word}\n" for word in words)
    result = subprocess.run(command, input=lines, capture_output=True, encoding="utf-8", check=True, env=environment)
    return set(words) - set(result.stdout.split())


needs_hunspell = pytest.mark.skipif(not shutil.which("hunspell"), reason="Debian's hunspell is not installed")


@pytest.mark.parametrize("case", CASES)
def test_words_are_looked_up_without_listing_them(saved, case):
    affixes, stems, right, wrong = CASES[case]
    dictionary = dictionary_of(saved, affixes, stems)
    stored = dictionary_from_tree(AffixedStems.of(dictionary).to_tree())
    words = f"{right} {wrong}".split()
    assert [word for word in words if word in dictionary] == right.split()
    assert list(compress(words, stored.formations(words))) == right.split()
    assert all(form in dictionary for form in dictionary)


@needs_hunspell
@pytest.mark.parametrize("case", sorted(CASES.keys() - {"affixes"}))  # the command would cut words at an apostrophe
def test_hunspell_agrees_on_those_words(saved, tmp_path, case):
    affixes, stems, right, wrong = CASES[case]
    dictionary_of(saved, affixes, stems)
    assert hunspell_accepts(tmp_path / "xx.dic", f"{right} {wrong}".split()) == set(right.split())


@needs_hunspell
@pytest.mark.parametrize("name", ["de_DE", "nl_NL"])
def test_hunspell_agrees_on_debians_dictionaries(name):
    """tests/benchmarks/dictionaries.py compares more words, in more languages."""
    wordfreq = pytest.importorskip("wordfreq")
    path = Path("/usr/share/hunspell") / f"{name}.dic"
    if not path.exists():
        pytest.skip(f"Debian's Hunspell dictionary {name} is not installed")
    common = [word for word in wordfreq.top_n_list(name[:2], 20_000, "small")[::20] if word.isalpha()]
    words = {form for word in common for form in (word, word[1:] or word) if max(form) <= "ž"}
    dictionary = read_hunspell(path)
    accepted = {word for word in words if word in dictionary}
    assert 0.2 < len(accepted) / len(words) < 0.8
    assert len(accepted ^ hunspell_accepts(path, words)) <= 0.003 * len(words)


def test_forms_are_written_as_oconv_says(saved):
    assert list(dictionary_of(saved, *CASES["conversion"][:2])) == ["zijn", "tijd", "tijds"]


def test_a_word_may_be_right_and_not_to_be_suggested(saved):
    dictionary = dictionary_of(saved, f"NOSUGGEST N; {SUFFIX}", "zorb/SN quill/S")
    assert [bool(dictionary.formation(word, to_suggest=True)) for word in ("zorbs", "quills")] == [False, True]
    assert "zorbs" in dictionary


def chained(saved, rule):
    pairs = ["".join(pair) for pair in product(ascii_lowercase, repeat=2)]
    rules = [f"SFX {flag} Y 676; " + "; ".join(rule(flag, pair) for pair in pairs) for flag in "AB"]
    return dictionary_of(saved, "; ".join(rules), " ".join(f"zorb{pair}/A" for pair in pairs[:100]))


def test_suffixes_that_chain_are_refused_or_in_a_large_file_looked_up(saved, tmp_path, monkeypatch):
    chained(saved, lambda flag, pair: f"SFX {flag} 0 {pair}{'/B' if flag == 'A' else ''} .")
    with pytest.raises(GhmmError, match="too many forms for a dictionary of"):
        read_words(tmp_path / "xx.dic")
    monkeypatch.setattr("ghmm.io.word_lists.hunspell._SMALLEST_LANGUAGE", 0)
    with pytest.warns(UserWarning, match="too many forms to list"):
        words = read_words(tmp_path / "xx.dic")
    assert len(words) == 100 * (1 + 676)  # the stems, and their forms with one suffix
    assert [word in words[0].dictionary for word in ("zorbabcdef", "zorbabcde")] == [True, False]


def test_rules_with_endless_readings_are_refused(saved):
    dictionary = chained(saved, lambda flag, pair: f"SFX {flag} {pair} 0/B .")
    assert "quill" not in dictionary
    with pytest.raises(GhmmError, match="too many readings"):
        dictionary.check_work(["quill"] * 100)
