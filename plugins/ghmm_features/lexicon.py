"""What the lexicon knows of the words typed and of the words proposed."""

from collections.abc import Iterator, Mapping, Sequence

from ghmm.toolkit import Formula, Formulas, Mark, Measures, Status, Tables, measures

_FREQUENCY, _WORDLIKE = "word frequency", "what the words look like"
_ATTRIBUTE_RANGE = (0, 255)


class LexiconFeatures:
    """Frequencies, word lengths, likeness to a word and the lexicon's attributes, mostly of each side's rarest word.

    Args:
        knots: For each attribute of the lexicon, the knots of its piecewise linear columns. One that is not named
            rises evenly from 0 to 255.
        meanings: For each attribute, a few words on what it measures, for `explain`.
    """

    changes_only = True

    def __init__(
        self, knots: Mapping[str, Sequence[float]] | None = None, meanings: Mapping[str, str] | None = None
    ) -> None:
        self._knots, self._meanings = knots or {}, meanings or {}
        self.weights = {"frequency.gain": 0.5}

    def bind(self, tables: Tables) -> None:
        formulas = [
            *self._of_side("typed", "typed", measures.typed, measures.typed_attributes(tables.lexicon)),
            *self._of_side("word", "proposed", measures.proposed, measures.proposed_attributes(tables.lexicon)),
            *_gains(),
        ]
        self.emissions = Formulas(formulas, group=_FREQUENCY)

    def _of_side(self, prefix: str, side: str, words: Measures, attributes: Measures) -> Iterator[Formula]:
        def formula(name: str, description: str, *knots: float, group: str = _WORDLIKE) -> Formula:
            return Formula(f"{prefix}.{name}", words[name], description, knots=knots, group=group)

        rarest = f"the rarest {side} word"
        yield formula("rarest", f"log frequency of {rarest}", -40, -26, -20, -17, -14, -11, -8, -3, group=_FREQUENCY)
        yield formula("commonest", f"log frequency of the commonest {side} word", -14, -10, -7, -3, group=_FREQUENCY)
        yield formula("words", f"the number of {side} words", 2, 3, 5)
        yield formula("first_length", f"the first {side} word has more than one letter", 1, 2)
        yield formula("last_length", f"the last {side} word has more than one letter", 1, 2)
        yield formula("least_length", f"letters in the shortest {side} word", 1, 2, 3, 4)
        yield formula("spelling", f"how much {rarest} is spelled like other words", -5, -3.2, -2.6, -2.1, -1.5)
        yield formula("listed", f"{rarest} has a frequency in the lexicon", group=_FREQUENCY)
        yield Formula(f"{prefix}.known", words.status.has(Status.KNOWN), f"{rarest} counts as a real word")
        yield Formula(f"{prefix}.proper", words.status.has(Status.PROPER), f"{rarest} is a name")
        for name in attributes.names:
            description = f"{rarest}: {self._meanings.get(name, f'its attribute {name!r} in the lexicon')}"
            yield Formula(
                f"{prefix}.{name}", attributes[name], description, knots=self._knots.get(name, _ATTRIBUTE_RANGE)
            )


def _gains() -> Iterator[Formula]:
    typed, proposed, difference = measures.typed, measures.proposed, measures.difference
    gain = proposed.total - typed.total
    # Where the typed word is listed, the gain is a ratio of counts; elsewhere it rests on the letter n-gram model.
    listed_gain = gain * typed.listed
    capital_inside_sentence = measures.surroundings.first_marks.has(Mark.CAPITAL, without=Mark.OPENS)
    commoner = "how much commoner the proposed words are than the typed ones"
    yield Formula("frequency.gain", gain, commoner)
    yield Formula("frequency", gain, f"{commoner}, by range", knots=(-6, -2, 2, 5, 8, 12, 18, 30))
    yield Formula(
        "spelling.total",
        (proposed.spelling - typed.spelling) * difference.length,
        "how much more the proposed word is spelled like other words than the typed one",
        knots=(-6, -2, 0, 2, 5, 10),
        group=_WORDLIKE,
    )
    for name, value, condition, knots in (
        ("listed", listed_gain, "where the typed word is listed", (-6, 0, 3, 6, 10, 16)),
        ("capital", gain * capital_inside_sentence, "where a capital suggests a name", (0, 6, 12, 24)),
        ("same_letters", gain * (difference.distance == 0), "where only spaces change", (-6, 0, 6, 12, 24)),
        ("by_length", listed_gain * difference.length, "times the length of a listed typed word", (0, 25, 50, 100)),
        ("by_distance", gain * difference.distance, "times the number of edits", (0, 15, 30, 60)),
    ):
        yield Formula(f"frequency.{name}", value, f"{commoner}, {condition}", knots=knots)
