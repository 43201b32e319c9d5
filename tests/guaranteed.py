"""The guarantees as properties of any corrector's readings, stated without the code that enforces them."""

import random
import re

SEPARATORS = "|~^!/+:&,;"


def common_words(corrector, count=3000):
    lexicon = corrector.model.tables.lexicon
    words = lexicon.words(lexicon.commonest(count))
    return [word for word in words if word.isalpha() and len(word) >= 4]


def check(corrector, extra_words=(), count=150):
    chance = random.Random(0)
    words = [*common_words(corrector), *list(extra_words) * 100]
    bold = corrector.with_typo_rate(0.9)

    def readings(pattern):
        texts = [
            pattern.format(*chance.choices(words, k=3), sign=chance.choice(SEPARATORS), digit=chance.randrange(10))
            for _ in range(count)
        ]
        found = [(text, one) for text, some in zip(texts, bold.suggest_many(texts, 8), strict=True) for one in some]
        assert any(one.edits for _, one in found), "no reading changes anything, so this would prove nothing"
        # `correct` tests only the changes on its best path.
        assert list(bold.correct_many(texts)) == [best.text for (best,) in bold.suggest_many(texts, 1)]
        return found

    for text, reading in readings("{}{sign}{} {}") + readings("|{}|{}| {}"):
        assert [one for one in reading.text if one in SEPARATORS] == [one for one in text if one in SEPARATORS], text
    for text, reading in readings("{}{digit} {}") + readings("{} {}{digit}{}") + readings("{} {digit}{}"):
        assert re.findall(r"\d+", reading.text) == re.findall(r"\d+", text), (text, reading.text)
    for text, reading in readings("{}{} {}") + readings("{} a {}") + readings("{}q-{} {}"):
        for edit in reading.edits:
            typed, given = edit.typed.lower(), edit.replacement.lower()
            assert given not in typed.split(), (text, reading.text)
            for lost in (typed.removeprefix(given), typed.removesuffix(given)):
                is_repeat = lost in given or len(set(lost)) == 1
                assert lost == typed or is_repeat, (text, reading.text)
                assert not (lost == "q" and text[edit.end : edit.end + 1] == "-" and given[-1] != "q"), text
