"""Fits the weights that `with_catalogue` ships, and writes plugins/ghmm_catalogue/data/weights.json.

python tests/benchmarks/catalogue_fit.py DATA [typos] [weights] [folds]

`folds` writes nothing, and prints the figures of two folds. The lattices are pruned under the weights that are
installed, so after a large change run it twice.
"""

import json
import random
import sys
import zlib
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
from catalogue_shops import technical_paragraphs, training_shops
from sklearn.linear_model import LogisticRegression

import ghmm
from ghmm.evaluation.comparison import plain_words
from ghmm.fitting.calibration import calibrated
from ghmm.io import read_pairs
from ghmm.support.pairs import as_pairs
from ghmm.toolkit import Noise, TrainingSet, training_set
from ghmm_catalogue import weights as shipping
from ghmm_catalogue.passages import Passages
from ghmm_catalogue.typos import rivals_of

IMPORTANCE = {"unrelated": 0.7, "planted": 0.15, "names": 0.15}
# A search engine that left a query's spaces alone did not say that no other spacing is right.
STRICT_SHARE = 0.03
BOLDNESS = 0.3  # added to the log odds of every change, chosen by folds to break under 1% of right queries
PRECISIONS = {"own": 2.0, "own, by kind": 8.0, "other": 10.0, "scale": 20.0}  # of the Gaussian priors
PLANTED = {"large": 4000, "small": 400}  # queries
TYPO_SHARE = 0.15  # of the new words of a catalogue, once typos are planted in it


def fold_of(pair):
    return zlib.crc32(pair[1][0].lower().encode()) % 2


def misspeller(data, base):
    """From a word to a slip, or to a real misspelling of it."""
    chance, listed = random.Random(0), defaultdict(list)
    noise = Noise(base, 0, {ghmm.StateType.IN_WORD: 1}, misspell=True)
    for typed, (word, *_) in as_pairs(read_pairs(data / "words/birkbeck.tsv")):
        typed, word = typed.lower(), word.lower()
        is_near = abs(len(typed) - len(word)) < 3 and len(set(typed) ^ set(word)) <= 3
        if typed.isalpha() and typed[0] == word[0] and is_near:
            listed[word].append(typed)

    def misspelled(word, far):
        if len(word) < 5:
            return word
        if far and word in listed:
            return chance.choice(listed[word])
        return noise.slip(noise.slip(word)) if far else noise.slip(word)

    return noise, misspelled


def fit_typos(data, base):
    """Plants typos in catalogues, some on many lines. Their own new words count as right, unless plainly not."""
    chance, lexicon = random.Random(0), base.model.tables.lexicon
    _, misspelled = misspeller(data, base)
    common = defaultdict(list)
    for path in ("words/wikipedia.tsv", "shop/checked-train.tsv"):
        for typed, (intended, *_) in as_pairs(read_pairs(data / path)):
            for typo, word in zip(typed.lower().split(), intended.lower().split(), strict=False):
                if typo != word and typo.isalpha() and typed.count(" ") == intended.count(" "):
                    common[word].append(typo)
    titles, paragraphs = (data / "shop/titles.txt").read_text("utf-8").splitlines(), technical_paragraphs()[0]
    prose = (data / "sentences/clean-train.txt").read_text("utf-8").splitlines()
    catalogues = [titles, paragraphs, prose, *(chance.sample(titles, n) for n in (200, 500, 2000, 8000))]
    catalogues += [chance.sample(paragraphs, n) for n in (200, 500, 1500)]
    rows, labels, pairs = [], [], []
    for texts in catalogues:
        passages = Passages.read(base.model, dict.fromkeys(texts, 1))
        words, tokens = list(passages.words), passages.rows.values.copy()
        uses, planted = np.bincount(tokens + 1)[1:], {}
        wanted = TYPO_SHARE * sum(word not in lexicon for word in words)
        for word in chance.choices(range(len(uses)), np.sqrt(uses), k=int(6 * wanted)):
            is_listed = words[word] in common and chance.random() < 0.6
            typo = chance.choice(common[words[word]]) if is_listed else misspelled(words[word], far=False)
            if typo not in lexicon and typo not in words and len(planted) < wanted:
                # Most typos stand once, but a feed repeats some on up to a fifth of their word's lines.
                times = 1 if chance.random() < 0.5 else max(int((uses[word] / 5) ** chance.random()), 1)
                places = np.flatnonzero(tokens == word).tolist()
                tokens[chance.sample(places, min(times, len(places)))] = len(words)
                planted[typo] = words[word]
                words.append(typo)
        found = rivals_of(base, replace(passages, words=words, rows=type(passages.rows)(passages.rows.offsets, tokens)))
        is_planted = np.array([word in planted for word, _ in found.pairs])
        is_typo = np.array([planted.get(word) == rival for word, rival in found.pairs])
        is_unclear = found.measures["listed misspelling"] * found.measures["log ratio of uses"] > np.log(5)
        is_labelled = np.where(is_planted, is_typo, ~is_unclear)
        rows.append(np.column_stack(list(found.measures.values()))[is_labelled])
        labels.append(is_typo[is_labelled])
        pairs.append((found, planted))
    learner = LogisticRegression(fit_intercept=False, C=3, max_iter=2000)
    for held_out, (found, planted) in enumerate(pairs):
        others = [number for number in range(len(pairs)) if number != held_out]
        learner.fit(np.vstack([rows[n] for n in others]), np.concatenate([labels[n] for n in others]))
        typos = found.typos(dict(zip(found.measures, learner.coef_[0], strict=True)))
        own = {word for word, _ in found.pairs} - planted.keys()
        print(
            f"{len(catalogues[held_out]):6,} texts: {len(planted.keys() & typos.keys()) / len(planted):.0%} of "
            f"{len(planted):,} planted typos are set aside, and {len(own & typos.keys()):,} own words"
        )
    learner.fit(np.vstack(rows), np.concatenate(labels))
    return {"typos": {name: round(w, 3) for name, w in zip(found.measures, learner.coef_[0].tolist(), strict=True)}}


def with_other_spacings(corrector, pairs):
    """Right `pairs`, for which the likeliest readings with the same letters are answers too."""
    for (typed, answers), readings in zip(pairs, corrector.suggest_many((t for t, _ in pairs), 6), strict=True):
        letters = plain_words(typed).replace(" ", "")
        others = [one.text for one in readings if plain_words(one.text).replace(" ", "") == letters]
        yield typed, tuple(dict.fromkeys([*answers, *others]))


def own_names(shop, base, count):
    """Searches for the catalogue's new words, alone or with a neighbour."""
    chance, found = random.Random(0), {}
    for words in (text.lower().split() for text in chance.sample(shop.texts, len(shop.texts))):
        for place, word in enumerate(words):
            if word.isalpha() and word not in found and word not in base.model.tables.lexicon:
                found[word] = " ".join(words[place : place + chance.randint(1, 2)])
    lexicon = shop.corrector.model.tables.lexicon
    return [(text, (text,)) for word, text in found.items() if word in lexicon][:count]


def weighted_pairs(shop, base, noise, misspelled):
    """(pairs, importance, whether they are real and strictly labelled) for each kind of pair of a shop."""
    chance, importance = random.Random(0), IMPORTANCE.get(shop.kind, 1.0)
    right = [pair for pair in shop.pairs if pair[0] in pair[1]]
    yield [pair for pair in shop.pairs if pair[0] not in pair[1]], importance, True
    lenient = right if shop.kind in ("web", "unrelated", "prose") else with_other_spacings(shop.corrector, right)
    both = list(zip(right, lenient, strict=True))
    yield [pair for pair, other in both if pair == other], importance, True
    yield [pair for pair, other in both if pair != other], importance * STRICT_SHARE, True
    yield [other for pair, other in both if pair != other], importance * (1 - STRICT_SHARE), False
    planted = [
        (noise.rewrite_one(typed, lambda word: misspelled(word, far=chance.random() < 0.5)), answers)
        for typed, answers in right[: PLANTED.get(shop.kind, 0)]
    ]
    yield [pair for pair in planted if pair[0] not in pair[1]], IMPORTANCE["planted"], False
    yield own_names(shop, base, PLANTED.get(shop.kind, 0) // 2), IMPORTANCE["names"], False


def lattices(data, base, shops):
    """(fold, whether real, importance, training set) for each group of pairs."""
    noise, misspelled = misspeller(data, base)
    for shop in shops:
        for pairs, importance, is_real in weighted_pairs(shop, base, noise, misspelled):
            for fold in (0, 1):
                if some := [pair for pair in pairs if fold_of(pair) == fold]:
                    yield fold, is_real, importance, training_set(shop.corrector, some)


def fitted(base, groups):
    """A CRF around the base's weights: it may scale them all, move each, and set the catalogue's for each kind."""
    for _, _, importance, training in groups:
        for examples in training.examples:
            examples.importance = importance
    layout = groups[0][3].layout
    start = layout.vector(base.weights) / base.model.temperature
    training = TrainingSet(layout, start, [examples for *_, one in groups for examples in one.examples])
    precisions = {}
    for place, name in enumerate(layout.names):
        if name.startswith(("catalogue.", "from:catalogue", "change")) and not name.endswith("@keep"):
            precisions[place] = PRECISIONS["own, by kind" if "@" in name else "own"]
        elif "@" not in name:
            precisions[place] = PRECISIONS["other"]
    free = list(precisions)
    directions = np.zeros((len(start), len(free) + 1))
    directions[free, range(len(free))] = 1
    directions[:, -1] = start
    prior = np.append(np.array(list(precisions.values())) * training.scales[free] ** 2, PRECISIONS["scale"])
    weights = training.likeliest(np.zeros(len(prior)), prior, steps=15, directions=directions, damping=1e-4)
    only_scaled = np.setdiff1d(np.flatnonzero(start), free)
    scale = float(weights[only_scaled] @ start[only_scaled] / (start[only_scaled] @ start[only_scaled]))
    weights[layout.names.index("change")] += BOLDNESS

    real = [examples for _, is_real, _, one in groups if is_real for examples in one.examples]
    for examples in real:
        examples.importance = 1.0
    calibration = calibrated(replace(training, examples=real), weights)
    weights, scale = weights / calibration["temperature"], scale / calibration.pop("temperature")
    added = {layout.names[place]: round(float(weights[place] - scale * start[place]), 3) for place in free}
    result = {"scale": round(scale, 4), **{name: round(value, 3) for name, value in calibration.items()}}
    return result | {"added": {name: amount for name, amount in added.items() if amount}}


def print_folds(base, shops, groups):
    reports = defaultdict(list)
    for fold in (0, 1):
        weights = fitted(base, [group for group in groups if group[0] != fold])
        for shop in shops:
            unweighted = replace(shop.corrector.model, weights=base.weights, temperature=base.model.temperature)
            corrector = ghmm.Corrector(shipping.with_catalogue_weights(ghmm.Corrector(unweighted), weights))
            pairs = [pair for pair in shop.pairs if fold_of(pair) == fold]
            reports[shop.kind].append(ghmm.evaluate(corrector, pairs, k=1, lenient=True))
    for kind, some in reports.items():
        wrong, right = sum(one.wrong_rows for one in some), sum(one.rows - one.wrong_rows for one in some)
        fixed, changed = sum(one.fixed_rows for one in some), sum(one.changed_rows for one in some)
        respelled = sum(one.broken_rows for one in some) - changed
        print(f"{kind}: fixed {fixed / wrong:.1%}, broken {changed / right:.2%}, respelled {respelled / right:.2%}")


def write(changes):
    shipping.shipped().update(changes)
    shipping.PATH.write_text(json.dumps(shipping.shipped(), indent=1) + "\n", "utf-8")


def main(data, parts):
    base = ghmm.load("en-query")
    if "typos" in parts:
        write(fit_typos(data, base))
    if {"weights", "folds"} & set(parts):
        shops = [shop._replace(corrector=base.with_catalogue(shop.texts)) for shop in training_shops(data)]
        groups = list(lattices(data, base, shops))
        if "folds" in parts:
            print_folds(base, shops, groups)
        if "weights" in parts:
            write(fitted(base, groups))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:] or ("typos", "weights"))
