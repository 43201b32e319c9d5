"""What is known of a state, as expressions for `Formulas`: `difference.distance == 1`, `proposed.total - typed.total`.

`difference`: how the proposed letters differ from the typed ones, spaces aside.
    distance            edits; a swap is one, and so is holding a key down
    length              typed letters
    growth              proposed letters less typed letters
    first_changed, last_changed     the first, or the last, letters differ
    only_repeats        the two agree but for repeated letters
    only_apostrophes    the two agree but for apostrophes
    anagram             the same letters in another order
    stretched           `only_repeats`, and the typed form is longer and has a letter three times running
    apostrophes_added   proposed apostrophes less typed ones
    appended, truncated the code point of a last letter that is added, or dropped, if nothing else changes; else 0

`typed` and `proposed`: the words read and the words given.
    total, rarest, commonest        unigram log probability of all the words, of the rarest and of the commonest
    words               how many there are
    first_length, last_length, least_length     letters in the first, the last and the shortest word
    last_word           the id of the last word
    status, listed      the `Status` bits of the rarest word, and whether the lexicon has it
    spelling            its log probability under the letter n-gram model, per letter

`surroundings`: the tokens read, and their sentence.
    first_marks, last_marks         the `Mark` bits of the first and the last token read
    previous_marks, next_marks      those of the tokens before and after
    sentence_length     editable tokens
    other_unknown, unknown_share    the other unknown words in small letters, and their share of the sentence
    hump                where the first token turns from one case to the other, or 0
    other_odd           the other tokens that look short of a space
    other_rare, rare_share          the other words with a log probability below -12, but for `other_unknown`

`span` is the number of tokens read, and `kind` the index into `KINDS`.
"""

from collections.abc import Callable
from functools import wraps
from operator import attrgetter
from typing import TypeVar
from weakref import WeakValueDictionary

from ghmm.components.expressions import Measures
from ghmm.kernels.edits import DIFFERENCE_COLUMNS
from ghmm.kernels.ngrams import CONTEXT_COLUMNS, TRANSITION_COLUMNS
from ghmm.kernels.runs import SURROUNDING_COLUMNS
from ghmm.kernels.vocabulary import SUMMARY_COLUMNS
from ghmm.lattice.edges import Edges
from ghmm.lattice.states import States
from ghmm.lm.lexicon import Lexicon
from ghmm.lm.ngrams import NgramModel
from ghmm.support.arrays import Floats

_Table = TypeVar("_Table")

difference = Measures(DIFFERENCE_COLUMNS, attrgetter("differences"))
typed = Measures(SUMMARY_COLUMNS, attrgetter("typed_summary.measures"))
proposed = Measures(SUMMARY_COLUMNS, attrgetter("summary.measures"))
surroundings = Measures(SURROUNDING_COLUMNS, attrgetter("surroundings"))
span = Measures(["span"], attrgetter("spans")).span
kind = Measures(["kind"], attrgetter("kinds")).kind


def _shared(make: Callable[[_Table], Measures]) -> Callable[[_Table], Measures]:
    """Features that ask about the same table get the same `Measures`, which is then computed once for all of them."""
    made: WeakValueDictionary[int, Measures] = WeakValueDictionary()  # each keeps its table, and so its id, alive

    @wraps(make)
    def get(table: _Table) -> Measures:
        return made.get(id(table)) or made.setdefault(id(table), make(table))

    return get


@_shared
def typed_attributes(lexicon: Lexicon) -> Measures:
    """The lexicon's attributes of the rarest word read."""
    return Measures(
        lexicon.attribute_names, lambda states: lexicon.attributes.take(states.typed_summary.rarest, 0, mode="clip")
    )


@_shared
def proposed_attributes(lexicon: Lexicon) -> Measures:
    """The lexicon's attributes of the rarest word given."""
    return Measures(
        lexicon.attribute_names, lambda states: lexicon.attributes.take(states.summary.rarest, 0, mode="clip")
    )


@_shared
def context(model: NgramModel) -> Measures:
    """How a state fits its typed neighbours: `["word.left"]` for the words given, `["typed.left"]` for those read.

    A gain is log P(word | history) - log P(word).
        left, inner, right  bigram gain into the words, between them, and out of them
        trigram             what trigrams add to those
        boundary            bigram gain at the start and end of a sentence
        left_seen, inner_seen, right_seen   whether the model lists those bigrams
        trigrams_seen       how many of the trigrams it lists
    """

    def compute(states: States) -> Floats:
        return model.index.in_context(states.batch.words, states.starts, states.spans, states.phrases)

    return Measures([f"{side}.{name}" for side in ("word", "typed") for name in CONTEXT_COLUMNS], compute)


@_shared
def transition(model: NgramModel) -> Measures:
    """For edges: the gains of a state's words after the path's last two words.

    `bigram` is the gain between words, `trigram` what trigrams add to it, and `boundary` the gain at a sentence's ends.
    """

    def compute(edges: Edges) -> Floats:
        return model.index.after(edges.word_before_last, edges.last_word, edges.state_index, edges.states.phrases)

    return Measures(TRANSITION_COLUMNS, compute)
