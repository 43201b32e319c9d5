"""Each format's prose is corrected, and nothing else. In a case, `teh` must be fixed and `hte` must stay."""

import random
from functools import cache

import pytest

import ghmm
from ghmm.components.registry import Registry
from ghmm.documents.prose import Document, Format

CASES = {
    "markdown": [
        "# On teh road\n\nOver teh hill\n====\n\n> Quoted, teh end\n> of teh day.\n",
        "- One of teh items\n  1. and teh next\n\n\tand teh rest",
        "It is *teh* best, __teh most__, ~~teh worst~~ and ***teh last***.",
        "Call `hte` or ``a ` hte`` for teh rest.\n\n    hte code\n\n~~~ hte\nhte code\n~~~\n",
        'See [teh guide](hte "hte"), [teh rest][hte], [hte] and [teh end][hte too].\n\n[hte]: hte/hte "hte"\n',
        "![Part of teh map](hte.png) <https://hte.org> <a href='hte'>all teh rest</a> <code>hte</code>",
        "---\ntitle: hte end\n---\nAt teh end.",
        '+++\ntitle = "hte end"\n+++\nAt teh end.',
        "|All teh rest|`hte`|\n|---|---|\n| a \\| in teh end | of teh day |\n",
        "Where $hte + x$ is teh sum.\n\n$$\nhte end\n\nhte\n$$\n",
        "In teh note.[^hte]\n\n[^hte]: At teh end.\n",
        "{% if hte end %}At teh end{% endif %}\n\n{% highlight c %}\nin hte end\n\nhte\n{% endhighlight %}\n",
        '!!! note "hte"\n    At teh end.\n',
        "<div>\nAt teh end\n</div>\n\n<pre>\nin hte end\n\nof hte day\n</pre>\n\n<!-- in hte end -->",
        "\ufeff# At teh end\r\n\r\nof teh\r\nday\r\n\r\n```\r\nhte\r\n```\r\n",
    ],
    "rst": [
        "At teh end\n==========\n\n* One of teh items\n  and teh rest\n\n#. of *teh* day, **teh end**\n",
        "Call ``hte end``, :func:`hte`, `hte end`_, hte_, |hte| and [hte]_ for teh rest.",
        "See `all teh rest <https://hte.org>`_ and :ref:`all teh rest <hte>`.\n\n.. _hte end: hte\n",
        "Like teh rest::\n\n    in hte end\n\n    hte\n\nAt teh end.\n\n>>> in hte end\nhte\n",
        "- Like teh rest::\n\n      hte end\n\n  At teh end.\n\n::\n\n  hte end\n",
        ".. code-block:: hte\n   :caption: All teh code\n   :name: hte\n\n   in hte end\n\nAt teh end.",
        ".. note:: At teh end\n   of teh day.\n\n   .. math:: hte\n\n      hte end\n\n   And teh rest.\n",
        ".. py:function:: hte(hte)\n\n   Gives teh rest.\n\n   :param hte: All teh rest.\n",
        ".. figure:: hte.png\n   :alt: All teh rest\n\n   At teh end.\n\n.. in hte end\n   of hte day\n",
        "+------------+---------+\n| At teh end | ``hte`` |\n+------------+---------+\n",
        "==========  =======\nAt teh end  ``hte``\n==========  =======\n\nOf teh day.",
    ],
    "html": [
        "<title>At teh end</title><p class='hte end'>Of <em>teh</em> day<br>and teh rest",
        "<p>Call <code>hte <b>hte</b></code> for teh rest.</p><pre>hte end</pre><style>hte {}</style>",
        "<script>if (a < b) hte = '</p> hte end'</script><!-- hte end --><![CDATA[ a > hte ]]>At teh end",
        '<img src="hte" alt="All teh rest"><a href="hte" title=\'At teh end\'>of teh day</a>',
        "<div translate='no'><div>in hte end</div> of hte day</div><td>At teh end</td>",
        "&ldquo;teh end&rdquo;&nbsp;of teh caf&eacute; &amp; teh rest &hte; a < b in teh end",
        "At teh end <a href='hte end",
    ],
    "latex": [
        "\\section[hte]{At teh end}\\label{hte end} Of \\emph{teh} day~\\cite[hte]{hte}, ``teh rest''.",
        "Where $hte$, \\(hte\\) and \\[ hte \\] are teh rest. % in hte end\nOf 5\\% of teh day.",
        "\\begin{align*} hte \\end{align*} At teh end \\begin{verbatim}\nhte $ {\n\\end{verbatim} of teh day",
        "\\usepackage{hte} hte \\title{At teh end}\\begin{document}Of teh day\\end{document}",
        "\\begin{tabular}{hte} At teh end & of teh day \\\\ \\end{tabular}\\caption{All teh rest}",
        "Use \\verb|hte end|, \\texttt{hte}, {\\tt hte} and \\href{hte}{all teh rest}\\footnote{At teh end.}",
        "\\newcommand{\\hte}[1]{hte end}\\def\\x#1{hte} At teh end of Schr\\\"{o}dinger's \\hte{hte} day",
    ],
    "text": ["At teh end\r\n\r\n  of teh\nday, `hte`, {{ hte }}\n"],
}


@cache
def english():
    return ghmm.load()


def prose_of(text, name):
    return [passage.text for passage in Document(text, Format(Registry().find("format", name))).passages]


@pytest.mark.parametrize(("name", "text"), [(name, text) for name, texts in CASES.items() for text in texts])
def test_only_prose_is_corrected(name, text):
    assert english().correct_document(text, format=name) == text.replace("teh", "the")
    # A word of the code is a term, which would hide a fault of the format.
    assert name == "text" or "hte" not in " ".join(prose_of(text, name)).replace("&hte;", "")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("markdown", "> I got a *letter*\n> form [my bank](x)."),
        ("rst", "- I got a *letter*\n  form `my bank <x>`_."),
        ("html", "<p>I got a <i>letter</i>\n   form <a href=x>my bank</a>."),
        ("latex", "I got a \\emph{letter}\\footnote{Today.} % note\nform my~bank."),
        ("latex", "I got a letter\r\nform my bank.\r\n"),
        ("text", "I got a letter\nform my bank."),
    ],
)
def test_a_sentence_keeps_its_context(name, text):
    assert english().correct_document(text, format=name) == text.replace("form", "from")


@pytest.mark.parametrize(
    ("name", "typed", "corrected"),
    [
        ("html", "a <b>re</b>markabel inter<wbr>natoinal team", "a <b>re</b>markable inter<wbr>national team"),
        ("markdown", "a **beau**tifull day", "a **beau**tiful day"),
        ("latex", "an inter\\-natoinal team", "an inter\\-national team"),
        ("latex", "the resluts\\cite{x} of S\\O REN", "the results\\cite{x} of S\\O REN"),
        ("markdown", "the resluts[^1] show", "the results[^1] show"),
        ("html", "<a>Home</a><a>About</a> <b>sofa</b>under the bed", None),
        ("markdown", "> the refrig\n> erator is empty", None),
    ],
)
def test_markup_inside_a_change_survives(name, typed, corrected):
    assert english().correct_document(typed, format=name) == (corrected or typed)


def test_a_table_of_fixed_width_keeps_its_columns():
    table = "===========  ===\nthe adress   one\nthe widht    two\n===========  ===\n"
    assert english().correct_document(table, format="rst") == table.replace("widht", "width")


@pytest.mark.parametrize("name", CASES)
def test_broken_markup_is_read_without_a_fault(name):
    chance = random.Random(0)
    everything = "\n".join(CASES[name])
    for _ in range(300):
        starts = [chance.randrange(len(everything)) for _ in range(chance.randint(1, 12))]
        text = "".join(everything[start : start + chance.randint(1, 25)] for start in starts)
        for passage in Document(text, Format(Registry().find("format", name))).passages:
            assert list(passage.starts) == sorted(passage.starts) and passage.ends[-1] <= len(text)


def with_format(prose):
    class Plugin:
        @ghmm.hookimpl
        def ghmm_formats(self):
            return {"own": type("Own", (), {"prose": staticmethod(prose)})}

    return ghmm.load(plugins=[Plugin()])


def test_a_plugin_says_which_spans_are_prose():
    corrector = with_format(lambda text: [(0, 7), [(12, 15), (15, 18, " "), (18, 21)]])
    assert corrector.correct_document("teh end hte teh<_>end", format="own") == "the end hte the<_>end"


@pytest.mark.parametrize("spans", [[(0, 99)], [(3, 1)], [(0, 4), (2, 6)], [[(4, 6), (0, 2)]], ["ab"], None])
def test_a_faulty_format_is_named(spans):
    with pytest.raises(ghmm.GhmmError, match="format 'own' of plugin 'Plugin'"):
        with_format(lambda text: spans).correct_document("teh end", format="own")


def test_an_unknown_format_lists_the_known_ones():
    with pytest.raises(ghmm.GhmmError, match="markdown"):
        english().correct_document("text", format="markdwn")
