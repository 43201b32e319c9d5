"""Products of measures that the other features weigh only one by one."""

from collections.abc import Iterator

from ghmm.toolkit import Expression, Formula, Formulas, Mark, Status, Tables, constant, measures

_LANGUAGE_MODELS = ("speech", "web")
_TYPICAL_LOG_PROB = -11.0
_TYPICAL_LENGTH = 6
_CONTEXT_KNOTS = (-8, 0, 5, 14)
_FREQUENCY_KNOTS = (-4, 0, 4, 10)
_PRODUCT_KNOTS = (-60, 0, 60)

typed, proposed, difference, around = measures.typed, measures.proposed, measures.difference, measures.surroundings

Measure = tuple[str, Expression, str]  # name, value, description


class Interactions:
    """How far context and frequency can be trusted depends on the change: more for a short word, less for a plural.

    It reads the bundled English tables by their names, and takes what other tables lack to be 0.
    """

    changes_only = True

    def bind(self, tables: Tables) -> None:
        attributes = _attributes(tables)
        conditions = list(_conditions(attributes))
        formulas = [*_of_context(tables, conditions), *_of_frequency(attributes, conditions), *_of_words(attributes)]
        self.emissions = Formulas(formulas, prefix="interaction.")


def _attributes(tables: Tables) -> dict[str, Expression]:
    """The lexicon's attributes as "typed.NAME" and "word.NAME"."""
    lexicon = tables.lexicon
    sides = {"typed": measures.typed_attributes(lexicon), "word": measures.proposed_attributes(lexicon)}
    return {
        f"{side}.{name}": values[name] if name in values.names else constant(0)
        for side, values in sides.items()
        for name in ("dictionary", "small", "pronounced", "gazetteer", "person", "misspelling", "overshadowed")
    }


def _conditions(attributes: dict[str, Expression]) -> Iterator[Measure]:
    """Each is 1 or 0."""
    plural = ord("s")
    lists = (attributes[f"typed.{name}"] for name in ("dictionary", "pronounced", "gazetteer", "person"))
    yield "plural", (difference.appended == plural) + (difference.truncated == plural), "a plural s comes or goes"
    yield "unlisted", 1 - typed.listed, "the typed word has no frequency"
    yield "unattested", typed.listed * (sum(lists, constant(0)) == 0), "the typed word is counted, but in no list"
    yield "person", 1 - (attributes["typed.person"] == 0), "the typed word is someone's name"
    yield "capital", around.first_marks.has(Mark.CAPITAL, without=Mark.OPENS), "a capital suggests a name"
    yield "one_edit", difference.distance == 1, "there is one edit"


def _of_context(tables: Tables, conditions: list[Measure]) -> Iterator[Formula]:
    def fit(model: str, side: str) -> Expression:
        if model not in tables.language_models:
            return constant(0)
        context = measures.context(tables.language_models[model])
        return sum((context[f"{side}.{gain}"] for gain in ("left", "inner", "right", "trigram")), constant(0))

    speech, web = (fit(model, "word") - fit(model, "typed") for model in _LANGUAGE_MODELS)
    gain, better = speech + web, "how much better the proposed words fit their neighbours"
    for name, condition, where in conditions:
        description = f"{better}, where {where}"
        yield Formula(f"context.{name}", gain * condition, description, knots=_CONTEXT_KNOTS, group="context")
    for name, value, description in (
        ("by_length", gain * (difference.length - _TYPICAL_LENGTH), f"{better}, times the typed letters"),
        ("by_frequency", gain * (proposed.rarest - _TYPICAL_LOG_PROB), f"{better}, times their log frequency"),
        ("twice", web * fit("speech", "word"), "both n-gram models say the same of the proposed words"),
    ):
        yield Formula(f"context.{name}", value, description, knots=_PRODUCT_KNOTS, group="context")


def _of_frequency(attributes: dict[str, Expression], conditions: list[Measure]) -> Iterator[Formula]:
    frequency = proposed.rarest - _TYPICAL_LOG_PROB
    conditions = [
        *conditions,
        ("alone", (around.sentence_length == 1) * (1 - typed.status.has(Status.KNOWN)), "an unknown word stands alone"),
        ("first_letter", difference.first_changed, "the first letter changes"),
        ("name", attributes["word.small"] == 0, "it is a name"),
    ]
    for name, condition, where in conditions:
        description = f"log frequency of the proposed word, where {where}"
        value = frequency * condition
        yield Formula(f"frequency.{name}", value, description, knots=_FREQUENCY_KNOTS, group="word frequency")


def _of_words(attributes: dict[str, Expression]) -> Iterator[Formula]:
    unknown, opens = 1 - typed.status.has(Status.KNOWN), around.first_marks.has(Mark.OPENS)
    is_person = {side: 1 - (attributes[f"{side}.person"] == 0) for side in ("typed", "word")}
    listed_misspelling = 1 - (attributes["typed.misspelling"] == 0)
    for name, value, description, knots in (
        ("length.last_letter", difference.length * difference.last_changed, "letters, if the last changes", (0, 4, 9)),
        ("length.unlisted", difference.length * (1 - typed.listed), "letters of an unlisted word", (0, 4, 6, 9)),
        (
            "length.unknown_alone",
            difference.length * unknown * (around.sentence_length == 1),
            "letters of a lone unknown word",
            (0, 4, 6, 9),
        ),
        (
            "overshadowed.growth",
            attributes["typed.overshadowed"] * difference.growth,
            "a far commoner word has a letter more, or less",
            (-80, 0, 80),
        ),
        ("two_people", is_person["typed"] * is_person["word"], "both words are people's names", ()),
        ("barred", typed.status.has(Status.BARRED), "the typed word is taken for a typo", ()),
        ("misspelling.opens", listed_misspelling * opens, "a listed misspelling opens the sentence", ()),
        ("misspelling.edits", listed_misspelling * difference.distance, "edits to a listed misspelling", (1, 2, 3)),
        ("two_names", typed.status.has(Status.PROPER) * proposed.status.has(Status.PROPER), "both words are names", ()),
    ):
        yield Formula(name, value, description, knots=knots, group="what the words look like")
