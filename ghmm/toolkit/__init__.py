"""What plugins that work on whole batches, or that supply models, build with. See docs/plugin-batches.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ghmm.components import measures
from ghmm.components.expressions import Expression, Measures, constant
from ghmm.components.formulas import Formula, Formulas
from ghmm.components.ramps import Ramps
from ghmm.components.registry import LateFactory
from ghmm.components.registry import Registry as _Registry
from ghmm.fitting.aligning import align_letters
from ghmm.io.word_lists.hunspell_dictionary import Formation, HunspellDictionary
from ghmm.kernels.edits import DIFFERENCE_COLUMNS
from ghmm.kernels.rows import Rows, Strings
from ghmm.kernels.runs import SURROUNDING_COLUMNS
from ghmm.kernels.substrings import MAX_RULE_LENGTH, SubstringRules
from ghmm.kernels.vocabulary import SUMMARY_COLUMNS
from ghmm.lattice import searches
from ghmm.lattice.batch import EDIT_COST, Batch, Candidates, Runs
from ghmm.lattice.drafts import Change, Draft, Token
from ghmm.lattice.edges import Edges
from ghmm.lattice.states import KINDS, State, States
from ghmm.lm.affixes import Affixes
from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.dictionaries import AffixedStems, Dictionary, HashedForms
from ghmm.lm.keyed import WordsByKey
from ghmm.lm.letter_ngrams import EDGE
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.lm.ngrams import NgramModel
from ghmm.lm.tables import PHRASES, Tables
from ghmm.model import Component, Model
from ghmm.model.file import read_model, write_model
from ghmm.results import Slip, apply_edits
from ghmm.support.progress import Progress
from ghmm.text.marks import Mark
from ghmm.text.rules import SAFE_RULES, TextRules
from ghmm.text.tokens import Tokenizer
from ghmm.toolkit.other_plugins import installed
from ghmm.toolkit.rules import EditRules, Fallbacks, Rule

if TYPE_CHECKING:
    from ghmm.building.catalogue_builders import Taught, Teaching
    from ghmm.building.commoner_neighbours import commoner_neighbours
    from ghmm.building.own_spellings import OwnSpellings
    from ghmm.fitting.adapting import TextSample
    from ghmm.fitting.examples import Examples, TrainingSet
    from ghmm.fitting.usual_fixes import Correction, usual_fixes
    from ghmm.io.word_lists.hunspell import read_hunspell
    from ghmm.toolkit.fitting import training_set, with_fitted_weights
    from ghmm.toolkit.noise import Noise

__all__ = [
    "DIFFERENCE_COLUMNS",
    "EDGE",
    "EDIT_COST",
    "KINDS",
    "MAX_RULE_LENGTH",
    "PHRASES",
    "SAFE_RULES",
    "SUMMARY_COLUMNS",
    "SURROUNDING_COLUMNS",
    "AffixedStems",
    "Affixes",
    "BackoffModel",
    "Batch",
    "Candidates",
    "Change",
    "Component",
    "Correction",
    "Dictionary",
    "Draft",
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
    "LateFactory",
    "Lexicon",
    "Mark",
    "Measures",
    "Model",
    "NgramModel",
    "Ngrams",
    "Noise",
    "OwnSpellings",
    "Progress",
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
    "SubstringRules",
    "Tables",
    "Taught",
    "Teaching",
    "TextRules",
    "TextSample",
    "Token",
    "Tokenizer",
    "TrainingSet",
    "WordsByKey",
    "align_letters",
    "apply_edits",
    "commoner_neighbours",
    "constant",
    "installed",
    "measures",
    "read_hunspell",
    "read_model",
    "searches",
    "training_set",
    "usual_fixes",
    "with_fitted_weights",
    "write_model",
]

# What only teaching needs is imported on first use, since every start imports this module.
_MODULE_OF = {
    "Taught": "ghmm.building.catalogue_builders",
    "Teaching": "ghmm.building.catalogue_builders",
    "commoner_neighbours": "ghmm.building.commoner_neighbours",
    "OwnSpellings": "ghmm.building.own_spellings",
    "TextSample": "ghmm.fitting.adapting",
    "Examples": "ghmm.fitting.examples",
    "TrainingSet": "ghmm.fitting.examples",
    "Correction": "ghmm.fitting.usual_fixes",
    "usual_fixes": "ghmm.fitting.usual_fixes",
    "read_hunspell": "ghmm.io.word_lists.hunspell",
    "training_set": "ghmm.toolkit.fitting",
    "with_fitted_weights": "ghmm.toolkit.fitting",
    "Noise": "ghmm.toolkit.noise",
}


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def __getattr__(name: str) -> Any:
    if name in _MODULE_OF:
        return getattr(import_module(_MODULE_OF[name]), name)
    if name == "Slips":  # a released name of a class that a plugin holds
        return _Registry().find("error model", name.lower()).factory
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
