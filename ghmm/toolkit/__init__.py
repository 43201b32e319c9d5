"""What plugins that work on whole batches, or that supply models, build with. See docs/plugin-reference.md."""

from ghmm.components import measures
from ghmm.components.expressions import Expression, Measures, constant
from ghmm.components.formulas import Formula, Formulas
from ghmm.components.ramps import Ramps
from ghmm.io.hunspell import read_hunspell
from ghmm.io.hunspell_dictionary import Formation, HunspellDictionary
from ghmm.kernels.edits import DIFFERENCE_COLUMNS
from ghmm.kernels.rows import Rows, Strings
from ghmm.kernels.runs import SURROUNDING_COLUMNS
from ghmm.kernels.vocabulary import SUMMARY_COLUMNS
from ghmm.lattice import searches
from ghmm.lattice.batch import EDIT_COST, Batch, Candidates, Runs
from ghmm.lattice.edges import Edges
from ghmm.lattice.states import KINDS, State, States
from ghmm.learning.adapting import TextSample
from ghmm.learning.examples import Examples, TrainingSet
from ghmm.learning.slip_model import Slip, Slips
from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.dictionaries import AffixedStems, Dictionary, HashedForms
from ghmm.lm.keyed import WordsByKey
from ghmm.lm.letter_ngrams import EDGE
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.lm.ngrams import NgramModel
from ghmm.lm.tables import PHRASES, Tables
from ghmm.model import Component, Model
from ghmm.model.file import read_model, write_model
from ghmm.text.marks import Mark
from ghmm.text.rules import SAFE_RULES, TextRules
from ghmm.toolkit.fitting import training_set, with_fitted_weights
from ghmm.toolkit.noise import Noise
from ghmm.toolkit.rules import EditRules, Fallbacks, Rule

__all__ = [
    "DIFFERENCE_COLUMNS",
    "EDGE",
    "EDIT_COST",
    "KINDS",
    "PHRASES",
    "SAFE_RULES",
    "SUMMARY_COLUMNS",
    "SURROUNDING_COLUMNS",
    "AffixedStems",
    "BackoffModel",
    "Batch",
    "Candidates",
    "Component",
    "Dictionary",
    "Edges",
    "EditRules",
    "Examples",
    "Expression",
    "Fallbacks",
    "Formation",
    "Formula",
    "Formulas",
    "HashedForms",
    "HunspellDictionary",
    "Lexicon",
    "Mark",
    "Measures",
    "Model",
    "NgramModel",
    "Ngrams",
    "Noise",
    "Ramps",
    "Rows",
    "Rule",
    "Runs",
    "Slip",
    "Slips",
    "State",
    "States",
    "Status",
    "Strings",
    "Tables",
    "TextRules",
    "TextSample",
    "TrainingSet",
    "WordsByKey",
    "constant",
    "measures",
    "read_hunspell",
    "read_model",
    "searches",
    "training_set",
    "with_fitted_weights",
    "write_model",
]
