"""What lets one set of weights serve languages that differ."""

from ghmm.toolkit import Formula, Formulas, Mark, Status, Tables, measures

_TYPICAL_UNKNOWN_LOG_PROB = -4.0


class LanguageTraits:
    """Feature: how much a capital, or a word's absence from the list, says in this language.

    Args:
        capitalises_nouns: A capital inside a sentence is no sign of a name, as in German.
    """

    changes_only = True

    def __init__(self, capitalises_nouns: bool = False) -> None:
        self._capitalises_nouns = capitalises_nouns

    def bind(self, tables: Tables) -> None:
        typed, marks = measures.typed, measures.surroundings.first_marks
        noun = marks.has(Mark.CAPITAL, without=Mark.OPENS) * float(self._capitalises_nouns)
        unknown = 1 - typed.status.has(Status.KNOWN)
        sparseness = tables.lexicon.unknown_log_prob - _TYPICAL_UNKNOWN_LOG_PROB
        gain = measures.proposed.total - typed.total
        formulas = [
            Formula("noun", noun, "the capital may be that of a common noun"),
            Formula("noun_gain", noun * gain, "how much commoner the proposed word is there", knots=(0, 6, 12, 24)),
            Formula("sparse_list", unknown * sparseness, "the typed word is unknown, and the list lacks many words"),
            Formula(
                "unlisted_spelling",
                (1 - typed.listed) * (typed.spelling + 5),
                "how much an unlisted word is spelled like others",
                knots=(0, 1.8, 2.4, 2.9, 3.5),
            ),
        ]
        self.emissions = Formulas(formulas, prefix="language.", group="the language")
