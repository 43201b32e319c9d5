"""The labelled rows on which the weights of masked-lm are fitted and measured."""

import random
import re
from collections import defaultdict

KEYBOARD_ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
WORD = re.compile(r"(?<![\w'’-])[A-Za-z][a-z']*(?![\w'’-])")


def read_rows(path):
    """(typed, answers) for each line. A line without a tab is right as it stands."""
    lines = [line.split("\t") for line in path.read_text("utf-8").splitlines()]
    return [(cells[0], cells[1:] or cells) for cells in lines]


def sample(rows, count):
    """`count` of `rows`, by a fixed draw. A larger sample holds every smaller one."""
    return random.Random(0).sample(rows, len(rows))[:count]


def wrong_and_right(rows):
    return [row for row in rows if row[0] not in row[1]], [row for row in rows if row[0] in row[1]]


def book_sentences(folder):
    text = " ".join(" ".join(path.read_text("utf-8").split()) for path in sorted(folder.glob("*.txt")))
    return [found for found in re.findall(r"(?<=[.?!] )[A-Z][\w ,'’]{25,110}[.?!]", text) if "_" not in found]


def slips(word):
    """The word with one letter dropped, swapped, or struck beside or in place of its own."""
    for at, letter in enumerate(word):
        before, after = word[:at], word[at + 1 :]
        yield from [before + after] * (3 if after else 9)  # a drop is the commonest slip, above all at the end
        yield before + after[:1] + letter + after[1:]
        yield before + 2 * letter + after
        for row in KEYBOARD_ROWS:
            if (key := row.find(letter)) >= 0:
                for neighbour in row[max(key - 1, 0) : key + 2]:
                    yield before + neighbour + after
                    yield before + letter + neighbour + after


def with_real_word_errors(texts, lexicon, misspellings):
    """Each text with one word turned into another: by a slip, or by one of the (typed, answers) `misspellings`."""
    chance = random.Random(0)
    common = set(lexicon.words(lexicon.commonest(20_000)))
    confusions = defaultdict(list)
    for typed, (intended, *_) in misspellings:
        if typed in common and abs(len(typed) - len(intended)) < 3 and len(set(typed) ^ set(intended)) < 3:
            confusions[intended].append(typed)
    rows = []
    for text in texts:
        errors_of = chance.choice([slips, confusions.__getitem__])
        options = []
        for match in WORD.finditer(text):
            word = match[0].lower()
            if errors := [error for error in errors_of(word) if error in common and len(error) > 1 and error != word]:
                options.append((match, errors))
        if options:
            # Without the weights, nearly all errors would fall on a few short words.
            ((match, errors),) = chance.choices(options, [len(match[0]) ** 2 for match, _ in options])
            error = chance.choice(errors)
            typed = error.capitalize() if match[0][0].isupper() else error
            rows.append((text[: match.start()] + typed + text[match.end() :], [text]))
    return rows


def english_training_sets(data, lexicon):
    """Real errors, right text full of names, and planted real-word errors. None is from web or keyboard."""
    learners, children = (read_rows(data / f"sentences/{name}.tsv") for name in ("learners-train", "children"))
    wiki = sample(read_rows(data / "sentences/clean-train.txt"), 700)
    essays = sorted({answers[0] for _, answers in read_rows(data / "sentences/ambiguous-train.tsv")})
    hosts = [
        *(text for text, _ in wiki[450:]),
        *sample(book_sentences(data / "books/en"), 250),
        *sample([text for text in essays if len(text) < 110], 250),
    ]
    misspellings = [row for name in ("birkbeck", "wikipedia") for row in read_rows(data / f"words/{name}.tsv")]
    return {
        "learners": learners,
        "children": sample([row for row in children if len(row[0]) < 120], 200),
        "wiki": wiki[:450],
        "planted": with_real_word_errors(hosts, lexicon, misspellings),
    }
