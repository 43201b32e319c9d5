import gzip

import pytest

from ghmm import GhmmError
from ghmm.io import read_corpus, read_words
from ghmm.io.streams.lines import TextFile
from ghmm.io.writing.rewrite import rewrite

pytestmark = pytest.mark.filterwarnings(
    "error", "ignore::ghmm.io.streams.lines.ReadingNotice", "ignore::ResourceWarning"
)

ITEMS = """
<item>
  <g:id>A1</g:id><g:title>Chef&apos;s caf&amp;eacute; mug</g:title><link>https://shop.example/a</link>
  <g:description><![CDATA[<p>Cr&egrave;me &amp; <b>r</b>ed</p>]]></g:description>
  <g:price>9.99 EUR</g:price><g:shipping><g:country>DE</g:country><g:price>4 EUR</g:price></g:shipping>
</item>
<item>
  <g:id>B2</g:id><g:title>Pur&eacute;e jug, très grand</g:title>
  <g:description><p>Holds <i>a</i> lot</p></g:description><g:brand>Zorblet</g:brand>
</item>
"""
NAMESPACE = 'xmlns:g="http://base.google.com/ns/1.0"'
RSS = f'<?xml version="1.0"?>\n<rss {NAMESPACE}><channel><title>The shop</title>{ITEMS}</channel></rss>\n'
ATOM = f"<!-- May -->\n<feed {NAMESPACE}><title>The shop</title>{ITEMS.replace('item>', 'entry>')}</feed>"
TITLES = ["Chef's café mug", "Purée jug, très grand"]
FORMS = {
    "rss": RSS,
    "atom": ATOM,
    "one line": RSS.replace("\n", ""),
    "blank lines first": "\n \n" + RSS,
    "gzip": gzip.compress(RSS.encode()),
    "utf-16": RSS.encode("utf-16"),
    "declared": RSS.replace('"1.0"?', '"1.0" encoding="macintosh"?').encode("mac_roman"),
    "wrongly declared": RSS.replace('"1.0"?', '"1.0" encoding="ISO-8859-1"?'),
    "doctype": RSS.replace("<rss", '<!DOCTYPE rss SYSTEM "rss.dtd"><rss'),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_a_feed_is_a_table(saved, content):
    path = saved(content)
    assert list(read_corpus(path)) == [TITLES[0], "Crème & red", TITLES[1], "Holds a lot", "Zorblet"]
    assert list(read_corpus(path, columns=["title"])) == TITLES
    assert read_words(path, columns=["brand"]) == ["Zorblet"]


def test_one_line_may_be_longer_than_the_limit(saved, monkeypatch):
    monkeypatch.setattr("ghmm.io.streams.lines.MAX_LINE_LENGTH", 300_000)
    path = saved("<rss>" + "<item><title>red mug</title></item>" * 20_000 + "</rss>")
    assert list(read_corpus(path)) == ["red mug"] * 20_000


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('<!DOCTYPE rss [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><rss><item><title>&b;</title></item></rss>', "entities"),
        ('<!DOCTYPE rss [<!ENTITY a SYSTEM "other.txt">]><rss><item><title>&a;</title></item></rss>', "entities"),
        ("\n<rss>\n<item><title>salt & pepper</title></item></rss>", "line 3: not valid XML"),
        (RSS[:-20], "not valid XML"),
    ],
)
def test_faults_are_named(saved, content, cause):
    with pytest.raises(GhmmError, match=f"file.txt.*{cause}"):
        list(read_corpus(saved(content)))


def test_a_column_is_corrected_into_another_table_and_never_over_the_feed(saved, tmp_path):
    def fix(texts):
        return (text.replace("jug", "pot") for text in texts)

    rewrite(TextFile(feed := saved(RSS)), table := tmp_path / "out.csv", fix, "title")
    assert list(read_corpus(table, columns=["title"])) == list(fix(TITLES))
    with pytest.raises(GhmmError, match="is a feed"):
        rewrite(TextFile(feed), feed, fix, "title")
