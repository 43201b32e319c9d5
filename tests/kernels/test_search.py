"""The searches for near words, and the three ways to cut a string, against trying every word and every cut."""

import random
from itertools import combinations, pairwise

import numpy as np
import pytest

from ghmm.text.tokens import Tokenizer
from ghmm.toolkit import Batch, Status, Strings, Tables, searches
from tiny import distance, floats, ints, lexicon_of, random_word

EDIT_COST = 2.0
seeds = pytest.mark.parametrize("seed", range(12))


def batch_of(lexicon):
    return Batch(Tokenizer()([""]), Tables(lexicon, {}))


class Case:
    """A random lexicon in two layers, and strings to look up. Scores are multiples of 1/1024, so sums are exact."""

    def __init__(self, seed, size, longest):
        self.rng = rng = random.Random(seed)
        alphabet = ["ab", "abc", "aš😀"][seed % 3]  # š shares its low byte with a
        words = list(dict.fromkeys(random_word(rng, alphabet, 1, longest) for _ in range(size)))
        self.scores = {word: -rng.randint(1024, 12 * 1024) / 1024 for word in words}
        status = {word: rng.choice([Status.KNOWN] * 5 + [0, Status.KNOWN | Status.BARRED]) for word in words}
        added = [word for word in words[::4] if status[word] == Status.KNOWN]
        lexicon = lexicon_of({word: score for word, score in self.scores.items() if word not in added}, status)
        self.batch = batch_of(lexicon.extended(added, [self.scores[word] for word in added]))
        self.usable = {word for word in words if not status[word] & Status.BARRED}
        self.known = {word for word in words if status[word] == Status.KNOWN}
        self.typed = [random_word(rng, alphabet, 1, 8) for _ in range(25)]
        self.floors = floats([rng.choice([-np.inf, -12, -20, -30]) for _ in self.typed])
        self.limit = rng.choice([1, 3, 8])

    def found(self, rows, phrases):
        found = [[] for _ in self.typed]
        for row, phrase in zip(rows, self.batch.vocabulary.spell(phrases), strict=True):
            found[row].append(tuple(phrase.split(" ")))
        return found

    def total(self, words):
        return sum(self.scores[word] for word in words)

    def check(self, result, options_of):
        """The result must be the best few of each string's options, best first; ties may fall either way."""
        for row, found in enumerate(self.found(*result)):
            options = options_of(row, self.typed[row])
            best = sorted((score for score in options.values() if score >= self.floors[row]), reverse=True)
            assert len(set(found)) == len(found)
            assert [options[phrase] for phrase in found] == pytest.approx(best[: self.limit], abs=1e-4), self.typed[row]


def cuts(text):
    for count in range(len(text)):
        for places in combinations(range(1, len(text)), count):
            yield tuple(text[start:end] for start, end in pairwise([0, *places, len(text)]))


@seeds
def test_near(seed):
    case = Case(seed, 80, 7)
    distances, margin = ints(case.rng.choices(range(4), k=len(case.typed))), case.rng.choice([3.0, 99.0])
    case.limit = case.rng.choice([1, 4, 200])

    def options(row, typed):
        edits = {word: distance(typed, word) for word in case.known}
        prices = {1: EDIT_COST, 2: 2 * EDIT_COST, 3: 4 * EDIT_COST}
        scores = {(w,): case.scores[w] - prices[n] for w, n in edits.items() if 0 < n <= distances[row]}
        return {word: score for word, score in scores.items() if score >= max(scores.values()) - margin}

    case.check(case.batch.near(Strings.of(case.typed), distances, case.floors, EDIT_COST, margin, case.limit), options)


@seeds
def test_near_listed(seed):
    case = Case(seed, 400, 7)
    case.floors[0] = 0

    def options(_, typed):
        return {(word,): case.scores[word] for word in case.usable - case.known if distance(typed, word) == 1}

    rows, words = case.batch.near_listed(Strings.of(case.typed), case.floors, case.limit)
    assert len(rows)
    case.check((rows, words), options)


def test_near_at_the_longest_words():
    batch = batch_of(lexicon_of({"a" * 60: -3, "b": -3}))
    typed = Strings.of("a" * length + "c" for length in (55, 57, 59, 61, 63, 999))
    assert batch.near(typed, 3, floats([-99] * 6), 1, 9, 5)[0].tolist() == [1, 2, 3]


def test_a_word_made_likelier_is_found_above_its_old_floor():
    lexicon = lexicon_of({"ferry": -20, "boat": -3}).extended(["ferry"], [-3], 0)
    assert len(batch_of(lexicon).near(Strings.of(["fery"]), 1, floats([-9]), 1, 9, 5)[0]) == 1


@seeds
def test_segment(seed):
    case = Case(seed, 25, 3)

    def options(_, typed):
        return {cut: case.total(cut) for cut in cuts(typed) if len(cut) > 1 and case.usable.issuperset(cut)}

    case.check(case.batch.segment(Strings.of(case.typed), case.floors, case.limit), options)


@seeds
def test_halve(seed):
    case = Case(seed, 40, 4)
    anchor = np.inf if seed % 2 else -7

    def score(word):
        return case.scores.get(word) or -6 + case.batch.tables.lexicon.spelling.log_probs([word])[0]

    def stands(word, other):
        return word in case.usable or (
            word not in case.scores and len(word) > 2 and case.scores.get(other, -99) >= anchor
        )

    def options(_, typed):
        halves = [cut for cut in cuts(typed) if len(cut) == 2]
        return {cut: sum(map(score, cut)) for cut in halves if stands(*cut) and stands(*cut[::-1])}

    case.check(case.batch.halve(Strings.of(case.typed), case.floors, case.limit, anchor), options)


@seeds
def test_segment_with_slip(seed):
    case = Case(seed, 30, 4)
    two_words = seed % 2 == 1

    def options(typed):
        for cut in cuts(typed):
            for place, piece in enumerate(cut if len(cut) == 2 or (len(cut) > 2 and not two_words) else ()):
                before, after = cut[:place], cut[place + 1 :]
                if len(piece) > 2 and case.known.issuperset(before + after):
                    yield from ((*before, word, *after) for word in case.known if distance(piece, word) == 1)

    result = case.batch.segment_with_slip(Strings.of(case.typed), case.floors, case.limit, EDIT_COST, two_words)
    for typed, floor, found in zip(case.typed, case.floors, case.found(*result), strict=True):
        scores = {cut: case.total(cut) for cut in options(typed) if case.total(cut) - EDIT_COST >= floor}
        ranked = [scores[cut] for cut in found]
        # Only the first is sure to be the best of all, as the words around a slip are cut in one way.
        assert ranked[:1] == sorted(scores.values())[-1:]
        assert ranked == sorted(ranked, reverse=True)[: case.limit]


@seeds
def test_declared_searches_find_what_the_single_calls_do(seed):
    case = Case(seed, 120, 4)
    lexicon, rng = case.batch.tables.lexicon, case.rng
    batch = Batch(Tokenizer()([" ".join(rng.choices(case.typed, k=6)) for _ in range(5)]), Tables(lexicon, {}))
    pairs = sorted(rng.choices(range(len(lexicon)), k=2) for _ in range(90))
    keys, words = np.array(pairs, np.int32).T.copy()

    def declared(search, selection):
        found = searches.Proposals(searches.Proposal(search, selection, floor=-3.0))(batch)
        return [(c.starts[i], c.spans[i], c.phrases[i]) for c in found for i in range(len(c.starts))]

    def by_calls(runs, rows, phrases):
        return [(runs.starts[row], runs.spans[row], phrases[i]) for i, row in enumerate(rows)]

    runs, selection = batch.select(fewest=1, most=2, doubtful=True), searches.Selection(max_span=2, doubtful=True)
    near = searches.NearWords(distances=[2], edit_cost=EDIT_COST, margin=4.0, limit=3)
    assert declared(near, selection) == by_calls(
        runs, *batch.near(runs.letters, 2, runs.log_probs - 3, EDIT_COST, 4, 3)
    )
    assert declared(searches.Cuts(limit=2), selection) == by_calls(
        runs, *batch.segment(runs.letters, runs.log_probs - 3, 2)
    )
    same = zip(runs.starts, runs.spans, lexicon.ids(runs.letters), strict=True)
    assert declared(searches.SameLetters(), selection) == [(start, span, [w]) for start, span, w in same if w >= 0]
    related = [(t, 1, [w]) for t in batch.select().starts for w in words[keys == batch.words[t]][:2]]
    assert declared(searches.RelatedWords(keys=keys, words=words, limit=2), searches.Selection()) == related


@pytest.mark.parametrize("search", ["near", "cuts"])
def test_what_a_search_finds_does_not_depend_on_earlier_batches(search):
    def proposals():
        near = searches.NearWords(distances=[2], edit_cost=EDIT_COST, margin=4.0, limit=3)
        chosen = near if search == "near" else searches.Cuts(limit=3)
        return searches.Proposals(searches.Proposal(chosen, searches.Selection(max_span=2), floor=-2.0))

    def found(propose, batch):
        return [(c.starts.tolist(), c.spans.tolist(), c.phrases.values.tolist()) for c in propose(batch)]

    kept, total = proposals(), 0
    for seed in (0, 1):  # each has its own lexicon
        case = Case(seed, 120, 4)
        # A pair of tokens has the letters of other runs, with other floors. So many fill the memo.
        for size in (20, 20, 15_000 if seed else 20, 20):
            text = " ".join(random_word(case.rng, "abc", 1, 3 if size == 20 else 6) for _ in range(size))
            batch = Batch(Tokenizer()([text]), case.batch.tables)
            answer = found(kept, batch)
            assert answer == found(proposals(), batch)
            total += sum(len(starts) for starts, _, _ in answer)
    assert total > 100
