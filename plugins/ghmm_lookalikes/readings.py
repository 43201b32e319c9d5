"""The words that a token may spell if its look-alike characters are read as letters."""

from itertools import islice, product

from ghmm.toolkit import TextRules

_MAX_READINGS = 32


def readings(typed: str, rules: TextRules) -> list[str]:
    """The keys, other than its own, that `typed` gives under the text rule `lookalikes`.

    A digit or sign is always replaced, and so is a letter in the wrong case for its word ("wiII", "WlLL"). The first
    letter may be either itself or its look-alike.
    """
    in_capitals = "".join(one for one in typed[1:] if one not in rules.lookalikes).isupper()
    options = []
    for place, character in enumerate(typed):
        itself, others = {rules.fold(character)}, set(rules.fold(rules.lookalikes.get(character, "")))
        if not others or (place and character.isalpha() and character.isupper() == in_capitals):
            options.append(itself)
        else:
            options.append(others | itself if character.isalpha() and not place else others)
    found = {"".join(letters) for letters in islice(product(*map(sorted, options)), _MAX_READINGS)}
    return sorted(found - {rules.fold(typed)})
