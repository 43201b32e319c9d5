"""Writes words as the user writes them (`Model.spellings`), whether the decoder kept them or gave them."""

import operator
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ghmm.lm.spellings import ACROSS_SPACES, WHEN_SPLIT, without_separators
from ghmm.results import Edit, StateType
from ghmm.text.marks import Mark
from ghmm.text.restore import restore
from ghmm.text.tokens import Tokens

_MAX_TOKENS = 4  # that one form may replace
# Beside these, a token is part of a longer code, a tag or an address.
_CONTINUES_BEFORE = re.compile(r"[-\w#@$\\=]")
_CONTINUES_AFTER = re.compile(r"[-.]?\w|[@\\=*]")


def respelled(forms: Mapping[str, str], tokens: Tokens, text_index: int, edits: Sequence[Edit]) -> list[Edit]:
    """The decoder's `edits` of one text, with those that `forms` asks for. Tokens that spell a form get no other."""
    own = list(_matches(forms, tokens, text_index))
    if not own and not edits:
        return []
    kept = [
        _with_forms(forms, tokens, edit)
        for edit in edits
        if not any(match.start < edit.end and edit.start < match.end for match in own)
    ]
    return sorted((edit for edit in (*own, *kept) if edit.replacement != edit.typed), key=lambda edit: edit.start)


def _matches(forms: Mapping[str, str], tokens: Tokens, text_index: int) -> Iterator[Edit]:
    """An edit for each longest run of tokens that spells a form, be it written right already."""
    text, starts, ends = tokens.texts[text_index], tokens.starts, tokens.ends
    first, stop = tokens.text_offsets[text_index : text_index + 2].tolist()
    keys = _bare(tokens.keys[first : stop - 1])
    if not _possible_starts(forms, keys):
        return
    token = first
    while token < stop - 1:
        key, prefix, found = "", "", None
        for last in range(token, min(token + _MAX_TOKENS, stop - 1)):
            if last in tokens.kept:
                break
            if last > token:
                gap = text[ends[last - 1] : starts[last]]
                if gap == " ":
                    prefix = ACROSS_SPACES
                elif without_separators(gap) or " " in gap:
                    break
            key += keys[last - first]
            if prefix + key in forms and _stands_alone(text, starts[token], ends[last]):
                found = last, forms[prefix + key]
        if found:
            last, form = found
            typed = text[starts[token] : ends[last]]
            is_cased = bool(tokens.marks[token] & Mark.CASED_LINE)
            replacement = _cased(form, typed, tokens, curly=is_cased and "’" in text)
            kind = StateType.MERGE if " " in typed else StateType.IN_WORD
            yield Edit(starts[token], ends[last], typed, replacement, kind, 1.0)
            token = last
        token += 1


def texts_with_forms(forms: Mapping[str, str], tokens: Tokens) -> set[int]:
    """The indices of the texts that may spell a form. Without edits, `respelled` changes no other."""
    starts = _possible_starts(forms, _bare(tokens.keys))
    return set(tokens.text_indices(np.array(starts)).tolist()) if starts else set()


def _bare(keys: list[str]) -> list[str]:
    return [key if key.isalnum() else without_separators(key) for key in keys]


def _possible_starts(forms: Mapping[str, str], keys: list[str]) -> list[int]:
    """Where a run of `keys` joins up to a key of `forms`, which lists an `ACROSS_SPACES` key without that too."""
    starts, runs = [], keys
    for length in range(1, min(_MAX_TOKENS, len(keys)) + 1):
        if not forms.keys().isdisjoint(runs):
            starts += [start for start, run in enumerate(runs) if run in forms]
        runs = list(map(operator.add, runs, keys[length:]))
    return starts


def _stands_alone(text: str, start: int, end: int) -> bool:
    return not (start and _CONTINUES_BEFORE.match(text, start - 1)) and not _CONTINUES_AFTER.match(text, end)


def _cased(form: str, typed: str, tokens: Tokens, *, curly: bool = False) -> str:
    if tokens.rules.fold(typed) == form:
        return typed
    return restore(typed.replace(" ", ""), [form], curly=curly, rules=tokens.rules)


def _with_forms(forms: Mapping[str, str], tokens: Tokens, edit: Edit) -> Edit:
    given = tokens.rules.fold(edit.replacement)
    key = without_separators(given)
    whole = forms.get(ACROSS_SPACES + key)
    if not whole and " " in given and forms.get(WHEN_SPLIT + key) == given.replace(" ", "-"):
        whole = forms[WHEN_SPLIT + key]
    if whole:
        return replace(edit, replacement=_cased(whole, edit.replacement, tokens))
    words = edit.replacement.split(" ")
    found = [forms.get(without_separators(tokens.rules.fold(word))) for word in words]
    if not any(found):
        return edit
    written = (_cased(form, word, tokens) if form else word for word, form in zip(words, found, strict=True))
    return replace(edit, replacement=" ".join(written))
