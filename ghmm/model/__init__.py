"""Everything that a corrector is made from, as plain data. Pickles name these classes by this module's path."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Real
from typing import Any

from ghmm.lm.letter_ngrams import require_numbers
from ghmm.lm.lexicon import Lexicon
from ghmm.lm.ngrams import NgramModel
from ghmm.lm.spellings import Spellings
from ghmm.lm.tables import Tables
from ghmm.model.sources import Sources
from ghmm.support.arrays import Tree
from ghmm.support.checks import require
from ghmm.text.rules import TextRules

_COMPONENT_FIELDS = ("generators", "error_models", "features", "rescorers")
# A field with such a value is not saved.
_UNSET: Tree = {"text_rules": {}, "rescorers": [], "typo_rate": None, "spellings": None, "sources": None}
_MAX_WIDTH = 12
_MAX_PARTS = 64  # components of a kind; each costs time and memory for every text
_MAX_LANGUAGE_MODELS = 16


@dataclass(frozen=True, eq=False)
class Component:
    """A generator, error model, feature or rescorer of a model.

    Attributes:
        name: The name that a plugin registered it under.
        settings: The keyword arguments of its factory: JSON values or numpy arrays.
        plugin: The plugin that supplied it, so that a plugin installed later cannot take its place.
    """

    name: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    plugin: str | None = None


@dataclass(frozen=True, eq=False)
class Model:
    """Tables, components and weights. Use `dataclasses.replace` to derive one model from another.

    Attributes:
        tables: The lexicon and the n-gram models.
        generators, error_models, features: The components of each kind.
        weights: The weight of each feature column, by name.
        temperature: P(reading) is proportional to exp(score / temperature).
        confidence_slope, confidence_shift: logit(confidence) = slope * logit(posterior) + shift, for an edit. Where
            several readings are acceptable, an edit is right more often than its posterior says.
        beam: A change is pruned if its emission score trails keeping its tokens by more than beam * temperature.
            Wider is slower.
        width: The most changes kept at one token. Time grows with its cube where typos stand side by side.
        text_rules: How text is cut into tokens and how case is restored, as JSON values; see docs/tokens.md.
        rescorers: Components that score each of the best readings as a whole.
        typo_rate: The share of words expected to be wrong; "auto" estimates it from each text; None adds nothing to
            what the weights say.
        spellings: How the user writes words that can be typed in several ways, such as `t-shirt` for `tshirt`.
        sources: Who taught the model what, labelled pairs included. Only further teaching reads it.
    """

    tables: Tables
    generators: tuple[Component, ...] = ()
    error_models: tuple[Component, ...] = ()
    features: tuple[Component, ...] = ()
    weights: Mapping[str, float] = field(default_factory=dict)
    temperature: float = 1.0
    confidence_slope: float = 1.0
    confidence_shift: float = 0.0
    beam: float = 10.0
    width: int = 8
    text_rules: Mapping[str, Any] = field(default_factory=dict)
    rescorers: tuple[Component, ...] = ()
    typo_rate: float | str | None = None
    spellings: Spellings | None = None
    sources: Sources | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from an earlier release lacks the later fields, which then get their defaults."""
        self.__dict__.update(vars(Model(**state)))

    def with_components(self, **by_field: Component) -> "Model":
        """This model with a component in each named field, such as `features`.

        It replaces the component of the same name or, if there is none, comes last.
        """
        changes: Tree = {}
        for name, new in by_field.items():
            by_name = {component.name: component for component in getattr(self, name)} | {new.name: new}
            changes[name] = tuple(by_name.values())
        return replace(self, **changes)

    def to_tree(self) -> Tree:
        """The model as JSON values and arrays."""
        tree = {part.name: getattr(self, part.name) for part in fields(self)}
        for name in _COMPONENT_FIELDS:
            tree[name] = [{"name": c.name, "settings": dict(c.settings), "plugin": c.plugin} for c in tree[name]]
        language_models = {name: model.to_tree() for name, model in self.tables.language_models.items()}
        tables = {"lexicon": self.tables.lexicon.to_tree(), "language_models": language_models}
        tree |= {"tables": tables, "weights": dict(self.weights), "text_rules": dict(self.text_rules)}
        if self.spellings is not None:
            tree["spellings"] = {"table": self.spellings.table}
        if self.sources is not None:
            tree["sources"] = self.sources.to_tree()
        return {name: value for name, value in tree.items() if name not in _UNSET or value != _UNSET[name]}

    @classmethod
    def from_tree(cls, tree: Tree) -> "Model":
        """The reverse of `to_tree`. Call `check` on the result unless the tree is trusted."""
        language_models = {name: NgramModel.from_tree(part) for name, part in tree["tables"]["language_models"].items()}
        parts: Tree = {name: tuple(Component(**part) for part in tree.get(name, ())) for name in _COMPONENT_FIELDS}
        parts["tables"] = Tables(Lexicon.from_tree(tree["tables"]["lexicon"]), language_models)
        parts["spellings"] = Spellings(**tree["spellings"]) if "spellings" in tree else None
        parts["sources"] = Sources.from_tree(tree["sources"]) if "sources" in tree else None
        return cls(**tree | parts)

    def check(self) -> None:
        """Raises a GhmmError unless every size, index and number is in range."""
        self.tables.lexicon.check()
        language_models = self.tables.language_models.values()
        require(len(language_models) <= _MAX_LANGUAGE_MODELS, f"there may be {_MAX_LANGUAGE_MODELS} language models")
        for language_model in language_models:
            language_model.check(self.tables.lexicon)
        for parts in (getattr(self, name) for name in _COMPONENT_FIELDS):
            require(len(parts) <= _MAX_PARTS, f"there may be {_MAX_PARTS} components of a kind")
            for part in parts:
                well_formed = isinstance(part.name, str) and isinstance(part.settings, Mapping)
                require(well_formed and isinstance(part.plugin, str | None), "a component is malformed")
        require(isinstance(self.text_rules, Mapping), "the text rules are malformed")
        TextRules.from_settings(self.text_rules)
        require_typo_rate(self.typo_rate)
        if self.spellings:
            self.spellings.check()
        if self.sources:
            self.sources.check(self.tables.lexicon)
        require_numbers(self.weights.values(), "weights")
        require_numbers([self.temperature, self.beam], "the temperature and the beam")
        require(1e-3 <= self.temperature <= 1e3, "the temperature must be between 0.001 and 1000")
        require_numbers([self.confidence_slope, self.confidence_shift], "the slope and the shift of confidence")
        require(
            0 < self.confidence_slope <= 10 and abs(self.confidence_shift) <= 10, "confidence is scaled out of range"
        )
        require(self.beam >= 0, "the beam must be 0 or more")
        require(type(self.width) is int and 0 < self.width <= _MAX_WIDTH, f"the width must be 1 to {_MAX_WIDTH}")


def require_typo_rate(rate: object) -> None:
    """Raises a GhmmError unless `rate` can be a model's `typo_rate`."""
    is_share = isinstance(rate, Real) and not isinstance(rate, bool) and 0 <= float(rate) <= 1
    is_valid = is_share or rate is None or (isinstance(rate, str) and rate == "auto")
    require(is_valid, f'the typo rate must be a number from 0 to 1 or "auto", not {rate!r:.60}')
