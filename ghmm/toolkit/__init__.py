"""What plugins that work on whole batches, or that supply models, build with. See docs/plugin-reference.md."""

from ghmm.components.ramps import Ramps
from ghmm.kernels.rows import Rows, Strings
from ghmm.lattice.batch import EDIT_COST, Batch, Candidates, Runs
from ghmm.lattice.edges import Edges
from ghmm.lattice.states import DIFFERENCE_COLUMNS, KINDS, SUMMARY_COLUMNS, SURROUNDING_COLUMNS, State, States
from ghmm.learning.adapting import TextSample
from ghmm.learning.examples import Examples, TrainingSet
from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.keyed import WordsByKey
from ghmm.lm.letter_ngrams import EDGE
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.lm.ngrams import NgramModel
from ghmm.lm.tables import PHRASES, Tables
from ghmm.model import Component, Model
from ghmm.model.file import read_model, write_model
from ghmm.text.marks import Mark
from ghmm.toolkit.noise import Noise
from ghmm.toolkit.rules import EditRules, Fallbacks, Rule

__all__ = [
    "DIFFERENCE_COLUMNS",
    "EDGE",
    "EDIT_COST",
    "KINDS",
    "PHRASES",
    "SUMMARY_COLUMNS",
    "SURROUNDING_COLUMNS",
    "BackoffModel",
    "Batch",
    "Candidates",
    "Component",
    "Edges",
    "EditRules",
    "Examples",
    "Fallbacks",
    "Lexicon",
    "Mark",
    "Model",
    "NgramModel",
    "Ngrams",
    "Noise",
    "Ramps",
    "Rows",
    "Rule",
    "Runs",
    "State",
    "States",
    "Status",
    "Strings",
    "Tables",
    "TextSample",
    "TrainingSet",
    "WordsByKey",
    "read_model",
    "write_model",
]
