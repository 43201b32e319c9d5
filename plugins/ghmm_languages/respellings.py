"""Finds words that edit distance puts too far away, or that only a dictionary has."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Batch, Candidates, Mark, Rows, Status, Strings, Tables, TextRules
from ghmm_languages.sounds import Rewriter, letter_shares, silent_changes
from ghmm_languages.verdicts import Verdict, look_up, replacements_of, verdicts_of
from ghmm_languages.word_lists import WORD

_SILENT_EDIT, _OTHER_EDIT = -3.0, -7.5  # log probabilities, only to order the search
_MAX_ROUNDS, _BEAM = 7, 8  # after the first round, only so many of the best spellings are changed again, and silently
_LOOK_UPS, _MARGIN = 30, 10.0  # for one token; how far a spelling may trail the best and still be looked up
_PROPOSALS = 6  # of known words, and of others
_JOINING_WORDS = 60  # a missing space is mostly beside one of so many commonest words
_MIN_LETTERS, _MAX_LETTERS = 3, 40
_MIN_LETTER_SHARE, _MAX_ALPHABET = 1e-4, 100
_CACHED_TOKENS = 50_000


class Respellings:
    """Generator: for a word that is not accepted, the words that sound like it, or that one slip more gives.

    A dictionary cannot be searched as a list can, and each look-up is slow. So a beam search edits the token, guided by
    the lexicon's letter n-grams, and only the likeliest spellings are looked up. The token is also cut into a
    very common word and any accepted one, which "split" does not do if that is unlisted or the whole is common.

    The settings are `SoundErrors`'.
    """

    def __init__(self, sounds: str = "", stand_ins: Mapping[str, str] | None = None) -> None:
        self._sounds, self._stand_ins = sounds, stand_ins

    def bind(self, tables: Tables) -> None:
        self._lexicon = lexicon = tables.lexicon
        self._verdicts = verdicts_of(lexicon)
        letters = [letter for letter, share in letter_shares(lexicon).items() if share > _MIN_LETTER_SHARE]
        changes = silent_changes(lexicon.alphabet, self._sounds, self._stand_ins)
        usual = {*letters, "^", "$"}
        self._silently_changed = Rewriter((typed, meant) for meant, typed in changes if usual.issuperset(meant))
        self._mended = replacements_of(lexicon)
        self._letters = letters[:_MAX_ALPHABET]
        self._joining_words = frozenset(lexicon.words(lexicon.commonest(_JOINING_WORDS)))
        self._proposals = lru_cache(_CACHED_TOKENS)(self._search)

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        if self._lexicon.dictionaries:
            tokens = batch.select().starts
            verdicts = self._verdicts.of(batch.words[tokens], batch)
            is_doubtful_compound = (verdicts == Verdict.COMPOUND) & (batch.status[tokens] & Status.KNOWN == 0)
            tokens = tokens[(verdicts == Verdict.REJECTED) | is_doubtful_compound]
        else:
            tokens = batch.doubtful_tokens().starts
        starts: list[int] = []
        phrases: list[list[str]] = []
        for token in tokens.tolist():
            key, has_capital = batch.tokens.keys[token], batch.marks[token] & (Mark.CAPITAL | Mark.UPPER)
            if _MIN_LETTERS <= len(key) <= _MAX_LETTERS:
                found = self._proposals(key, batch.tokens.rules if has_capital else None)
                starts += [token] * len(found)
                phrases += found
        if phrases:
            offsets = np.cumsum([0, *map(len, phrases)])
            ids = batch.vocabulary.ids(chain.from_iterable(phrases))
            yield Candidates(np.array(starts, np.int32), 1, Rows(offsets, ids))

    def _search(self, typed: str, rules: TextRules | None) -> list[list[str]]:
        return [*([word] for word in self._respellings(typed, rules)), *self._splits(typed)]

    def _splits(self, typed: str) -> list[list[str]]:
        """Each cut into a very common word and another that is known or accepted."""
        cuts = []  # each with that other word
        for place in range(1, len(typed)):
            first, second = typed[:place], typed[place:]
            for common, other in ((first, second), (second, first)):
                if common in self._joining_words and len(other) >= _MIN_LETTERS and WORD.fullmatch(other):
                    cuts.append(([first, second], other))
        if not cuts:
            return []
        verdicts = look_up([other for _, other in cuts], self._lexicon.dictionaries, None, to_suggest=True)
        return [
            words
            for (words, other), verdict in zip(cuts, verdicts.tolist(), strict=True)
            if verdict == Verdict.WORD or other in self._lexicon
        ]

    def _respellings(self, typed: str, rules: TextRules | None) -> list[str]:
        """The likeliest respellings. With the text `rules`, they may be words that need a capital."""
        nearest = [*filter(WORD.fullmatch, self._mended(typed)), *self._silently_changed(typed)]
        spellings, scores, is_known = self._spellings(typed, nearest)
        order = np.argsort(-scores, kind="stable")
        known = [spellings[row] for row in order[is_known[order]][:_PROPOSALS].tolist()]
        unknown = order[~is_known[order]]
        if not len(unknown) or not self._lexicon.dictionaries:
            return known
        is_chosen = scores[unknown] > scores[unknown[0]] - _MARGIN
        is_chosen[_LOOK_UPS:] = False
        # The letter n-grams of a short list lack many endings, so one silent edit gets a look-up however it scores.
        is_nearest = np.fromiter(map(set(nearest).__contains__, spellings), np.bool_)
        is_chosen[np.flatnonzero(is_nearest[unknown])[:_LOOK_UPS]] = True
        others = [spellings[row] for row in unknown[is_chosen].tolist()]
        verdicts = look_up(others, self._lexicon.dictionaries, rules.title if rules else None, to_suggest=True)
        return known + [others[row] for row in np.flatnonzero(verdicts > Verdict.REJECTED)[:_PROPOSALS].tolist()]

    def _spellings(self, typed: str, nearest: list[str]) -> tuple[list[str], NDArray[np.float32], NDArray[np.bool_]]:
        """The spellings that the search reaches, log P(spelling) P(typed | spelling) of each, and which are known.

        Those that are `nearest` are one silent edit away.
        """
        edits: dict[str, float] = {}  # log P(typed | spelling) of this round's spellings
        # Slips are tried for the unlisted words that they give, since "in-word" finds the others. A known word is too
        # common to be a slip for one of those.
        if self._lexicon.dictionaries and typed not in self._lexicon:
            edits = dict.fromkeys(self._with_a_slip(typed), _OTHER_EDIT)
        edits |= dict.fromkeys(nearest, _SILENT_EDIT)
        seen, spellings, scores, is_known = {typed, ""}, [], [], []
        for _ in range(_MAX_ROUNDS):
            for word in edits.keys() & seen:
                del edits[word]
            new = list(edits)
            log_probs, known = self._log_probs(Strings.of(new))
            seen.update(new)
            spellings += new
            scores.append(log_probs + np.fromiter(edits.values(), np.float32))
            is_known.append(known)
            if len(scores) > 2 and scores[-1].max(initial=-np.inf) <= scores[-2].max(initial=-np.inf):
                break
            best = [new[row] for row in np.argsort(-scores[-1], kind="stable")[:_BEAM].tolist()]
            further: dict[str, float] = {}
            for old in reversed(best):  # the better of two ways to a spelling comes last, and stays
                further |= dict.fromkeys(self._silently_changed(old), edits[old] + _SILENT_EDIT)
            edits = further
        return spellings, np.concatenate(scores), np.concatenate(is_known)

    def _with_a_slip(self, word: str) -> list[str]:
        """`word` with a letter dropped, swapped, replaced or added."""
        found = []
        for place in range(len(word) + 1):
            before, after, later = word[:place], word[place:], word[place + 1 :]
            found += [before + later, before + later[:1] + after[:1] + later[1:]]
            found += [f"{before}{letter}{rest}" for rest in (later, after) for letter in self._letters]
        return found

    def _log_probs(self, words: Strings) -> tuple[NDArray[np.float32], NDArray[np.bool_]]:
        lexicon = self._lexicon
        ids = lexicon.ids(words)
        unlisted = lexicon.unknown_log_prob + lexicon.spelling.log_probs(words)
        is_known = (ids >= 0) & (lexicon.status[ids] & Status.KNOWN > 0)
        return np.where(is_known, lexicon.log_probs[ids], unlisted), is_known
