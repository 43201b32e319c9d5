"""The columns of the feature, as formulas over what the kernels measure."""

import math
from collections.abc import Iterator

from ghmm.toolkit import Expression, Formula, Mark, Measures, Status, measures

_SIDES = {"word": ("the proposed words", measures.proposed), "typed": ("the typed words", measures.typed)}
_GAINS = {
    "ratio": "how much more typical of the catalogue the proposed words are",
    "count": "how much more often the catalogue has the proposed words",
    "family_count": "the same, counting every inflected form",
    "adjacent": "how much better the proposed words fit their two neighbours in the catalogue",
    "inner": "how much better the proposed words fit each other in the catalogue",
    "near": "how much more the proposed words go with the other words, in any order",
    "nearest": "the same, for the word that they go with most",
}
_FITS = {
    "predicted": "how surely a neighbour predicts {}",
    "adjacent_seen": "beside how many of their neighbours {} have stood",
    "near_seen": "near how many of the other words {} have stood",
}
_SMALL, _LARGE = 8.0, 13.0  # the logs of 3,000 and 440,000 words; the weights are fitted on sizes between them
_RARE = -12.0  # a log probability in general text; centring on it lets a weight stand alone


def formulas(found: Measures, sound: Expression, size: float) -> Iterator[Formula]:
    """`found` has the columns of `CatalogueIndex.measure`, and the catalogue has `size` words in all."""
    log_size = math.log1p(size)
    largeness = min(max((log_size - _SMALL) / (_LARGE - _SMALL), 0), 1)
    yield from _gains(found)
    yield from _of_context(found)
    for side in _SIDES:
        yield from _of_side(found, side, log_size, largeness)
    yield from _of_spaces(found)
    yield from _of_slip(found, sound)
    description = "how much more typical the proposed words are, if the catalogue is large"
    yield Formula("large.ratio", _gain(found, "ratio") * largeness, description)
    yield Formula("large.change", (1 - _only_spaces()) * largeness, "letters change, and the catalogue is large")


def _gain(found: Measures, name: str) -> Expression:
    return found[f"word.{name}"] - found[f"typed.{name}"]


def _only_spaces() -> Expression:
    return measures.difference.distance == 0


def _gains(found: Measures) -> Iterator[Formula]:
    for name, description in _GAINS.items():
        yield Formula(name, _gain(found, name), description)
    yield Formula("same_family", found.same_family, "another form of the typed word")


def _of_context(found: Measures) -> Iterator[Formula]:
    """Whether the text is about the catalogue's subject."""
    yield Formula("context_absent", found.context_absent, "other words that the catalogue lacks", knots=(0, 1, 3))
    yield Formula("found", found.context_found, "other words that the catalogue has", knots=(0, 1, 3, 8))
    description = "another word of the text is unknown too"
    yield Formula("other_unknown", measures.surroundings.other_unknown, description, knots=(0, 1))
    description = "how much more typical the proposed words are, if the catalogue has the other words"
    yield Formula("context.ratio", _gain(found, "ratio") * found.context_share, description)
    replaces_missing = found["typed.missing"] * (1 - found["word.missing"])
    is_known = measures.typed.status.has(Status.KNOWN)
    description = "a general word that no product has, among words that products have"
    yield Formula("suspect", is_known * replaces_missing * found.context_share, description)
    yield Formula("unknown", (1 - is_known) * replaces_missing, "a word of the catalogue replaces an unknown one")
    description = "a predicted word replaces one that the catalogue lacks"
    yield Formula("predicted.missing", found["word.predicted"] * found["typed.missing"], description)
    description = "a predicted word replaces an unknown one"
    yield Formula("predicted.unknown", found["word.predicted"] * (1 - is_known), description)


def _of_side(found: Measures, side: str, log_size: float, largeness: float) -> Iterator[Formula]:
    """Counts and what is missing say more in a large catalogue, so those measures have a second weight for one."""
    words, general = _SIDES[side]
    missing = found[f"{side}.missing"]
    description = f"how often the catalogue has {words}"
    yield Formula(f"{side}.count", found[f"{side}.family_count"], description, knots=(0, 0.7, 2, 4))
    yield Formula(f"{side}.phrase", found[f"{side}.phrase_count"], f"{description} together", knots=(0, 0.7, 3))
    description = f"how typical of the catalogue {words} are"
    yield Formula(f"{side}.ratio", found[f"{side}.ratio"], description, knots=(0, 1, 3, 6, 10))
    description = f"the catalogue lacks {words}, though general text of its size would have them"
    yield Formula(f"{side}.expected", missing * (general.rarest + log_size + _SMALL), description, knots=(0, 4, 7, 10))
    description = f"the catalogue lacks {words}, but has the other words"
    yield Formula(f"{side}.missing.context", missing * found.context_share, description)
    description = f"a large catalogue has {words}, but never near the other words"
    apart = (1 - missing) * (1 - found[f"{side}.near_seen"]) * found.context_share
    yield Formula(f"{side}.apart", apart * largeness, description)
    description = f"how common {words} are in general text, if the catalogue has the proposed ones"
    yield Formula(f"{side}.general", (1 - found["word.missing"]) * (general.total - _RARE) * 0.2, description)
    for name, template in {"missing": "the catalogue lacks {}", **_FITS}.items():
        description = template.format(words)
        yield Formula(f"{side}.{name}", found[f"{side}.{name}"], description)
        yield Formula(f"large.{side}.{name}", found[f"{side}.{name}"] * largeness, f"{description}, if it is large")


def _of_spaces(found: Measures) -> Iterator[Formula]:
    only_spaces = _only_spaces()
    yield Formula("spaces", only_spaces, "only spaces change")
    description = "how much more often the catalogue puts the spaces this way"
    yield Formula("spacing", only_spaces * _gain(found, "phrase_count"), description)
    from_number = only_spaces * measures.surroundings.first_marks.has(Mark.WORD_LIKE, without=Mark.WORD)
    yield Formula("number", from_number, "a word is parted from a number")
    description = "the length of that word"
    yield Formula("number.length", from_number * measures.proposed.last_length, description, knots=(2, 4))


def _of_slip(found: Measures, sound: Expression) -> Iterator[Formula]:
    """How far, and in what way, people stray from a word of the catalogue."""
    difference, present, predicted = measures.difference, 1 - found["word.missing"], found["word.predicted"]
    edits, respelled = difference.distance, 1 - _only_spaces()
    yield Formula("edits", present * edits, "edits to a word of the catalogue", knots=(0, 1, 2, 3, 5))
    yield Formula("edits.predicted", predicted * edits, "edits to a predicted word", knots=(0, 0.5, 1, 3))
    description = "edits to a word that has stood beside its neighbours"
    yield Formula("edits.seen", found["word.adjacent_seen"] * (edits - 1) * respelled, description)
    yield Formula("sound", sound, "how unlike the two sound", knots=(0, 0.5, 1, 1.5, 2.5, 4))
    yield Formula("sound.present", present * sound, "the same, for a word of the catalogue", knots=(0, 1, 2, 4))
    yield Formula("sound.predicted", predicted * sound, "the same, for a predicted word")
    description = "the letters typed for a word of the catalogue"
    yield Formula("length", present * respelled * difference.length, description, knots=(2, 4, 6, 9))
    yield Formula("first_changed", present * difference.first_changed, "its first letter was typed wrongly")
    other_word = present * (1 - found.same_family)
    yield Formula("appended", other_word * (1 - (difference.appended == 0)), "its last letter was left off")
    yield Formula("truncated", other_word * (1 - (difference.truncated == 0)), "a letter was typed after it")
