"""Each kind of damage with the bundled models, beside the right text that looks like it."""

import pytest

import ghmm

FIXED = {
    "en": [
        ("She w0rks at the sch00l.", "She works at the school."),
        ("We wi11 go t0 the 1ibrary.", "We will go to the library."),
        ("0nce upon a time.", "Once upon a time."),
        ("The wit~ness was sworn.", "The witness was sworn."),
        ("The famiIy is weII.", "The family is well."),
        ("It is taII.", "It is tall."),
        ("AII of them are here.", "All of them are here."),
        ("ln the morning l went out.", "In the morning I went out."),
        ("THE CHlLD WlLL GO", "THE CHILD WILL GO"),
        ("The govern-\nmnet agreed.", "The govern-\nment agreed."),
        ("A well-\nknwon man.", "A well-\nknown man."),
        ("The pri- soner left.", "The prisoner left."),
        ("It has no e ect on us.", "It has no effect on us."),
        ("The coecient is small.", "The coefficient is small."),
        ("The ﬁnacial year ends.", "The financial year ends."),
    ],
    "en-query": [
        ("c0ffee maker", "coffee maker"),
        ("mon8tor stand", "monitor stand"),
        ("windwos10 update", "windows10 update"),
        ("iphnoe14pro", "iphone14pro"),
        ("3peice sofa", "3piece sofa"),
        ("tv/moniter", "tv/monitor"),
        ("brand:samsnug", "brand:samsung"),
        ("title:(wireles mouse)", "title:(wireless mouse)"),
    ],
}
RIGHT = {
    "en": [
        "Louis XIV and Richard II met MacIntosh.",
        "Add 2 l of water.",
        "The H2O and CO2 levels, R2D2, and gate B10 on the M1.",
        "Use a11y, l10n, k8s, log4j and utf8.",
        "The experi-\r\n  ment was suc-\ncessful on twenty-\nthree days.",
        "Mr. Kowal-\nczyk made short- and long-term plans.",
        "The ﬁrst ofﬁce is ﬁne.",
    ],
    "en-query": [
        "ps5 mp4 x86 3d 4k p2p e2e",
        "pixel5 windows7 level1 2pack cat5e",
        "sm-g991b dcd771c2 galaxy a11",
        "pixel5",
        "size l shirt",
        "titel:lamp wom?n *bord keybo*",
        "site:exmaple.com src/utlis",
    ],
}


@pytest.mark.parametrize("model", FIXED)
def test_damage_is_repaired(model):
    typed, intended = zip(*FIXED[model], strict=True)
    assert tuple(ghmm.load(model).correct_many(typed)) == intended


@pytest.mark.parametrize("model", RIGHT)
def test_right_text_gets_no_edit(model):
    for (best,) in ghmm.load(model).suggest_many(RIGHT[model], 1):
        assert best.edits == (), best.text
