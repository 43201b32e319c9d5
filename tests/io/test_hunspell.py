import pytest
from spylls.hunspell import Dictionary

from ghmm import GhmmError
from ghmm.io import read_counts, read_words
from ghmm.io.hunspell import read_hunspell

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


def test_rules_cannot_multiply_without_limit(saved, monkeypatch):
    monkeypatch.setattr("ghmm.io.compression.MAX_DECOMPRESSED_SIZE", 2**16)
    saved("SFX A Y 100\n" + f"SFX A 0 {'s' * 30}/A .\n" * 100, "xx.aff")
    with pytest.raises(GhmmError, match="more than the limit"):
        read_words(saved("3\n" + "a/A\n" * 3, "xx.dic"))
