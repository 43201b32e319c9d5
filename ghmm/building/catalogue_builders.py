"""What a catalogue builder is given and gives back, and how one is found. See docs/plugin-kinds.md."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ghmm.components.registry import Entry, Registry
from ghmm.model import Model
from ghmm.support.checks import require
from ghmm.support.progress import Progress, quiet

KIND = "catalogue builder"


@dataclass(frozen=True)
class Teaching:
    """One step of teaching.

    Attributes:
        model: The model to add to.
        plugins: With these, `ghmm.Corrector(model, plugins)` can run it.
        seed: For any random choice.
        progress: Is called with a stage's name, the steps done, and the steps in all or None.
    """

    model: Model
    plugins: tuple[object, ...] = ()
    seed: int = 0
    progress: Progress = quiet


@dataclass(frozen=True)
class Taught:
    """What a builder made of a catalogue or a log.

    Attributes:
        model: With the builder's components and weights. Its lexicon is the given one, extended.
        spellings: The forms of an `OwnSpellings`.
        uses: How often each word occurred.
        typos: The words that were set aside, each with what was probably meant.
        corrections: The count of each (typed, intended) phrase of a log.
    """

    model: Model
    spellings: Mapping[str, str] = field(default_factory=dict)
    uses: Mapping[str, float] = field(default_factory=dict)
    typos: Mapping[str, str] = field(default_factory=dict)
    corrections: Mapping[tuple[str, str], float] = field(default_factory=dict)


class Builder:
    """A plugin's catalogue builder. Its faults are reported under its name, and what it returns is checked."""

    def __init__(self, entry: Entry, settings: Mapping[str, Any]) -> None:
        self._entry, self._instance = entry, entry.create(settings)

    @classmethod
    def of_model(cls, model: Model, registry: Registry) -> list["Builder"]:
        """The builders that have taught `model`: those that share a name and a plugin with one of its features."""
        return [
            cls(entry, {})
            for feature in model.features
            for entry in registry.claims(KIND, feature.name)
            if feature.plugin is None or entry.is_from(feature.plugin)
        ]

    def teach(self, method: str, teaching: Teaching, texts: Mapping[str, float]) -> Taught:
        """The result of `add_catalogue` or `add_log`."""
        require(hasattr(self._instance, method), f"{self._entry} has no `{method}(teaching, texts)`")
        taught: Taught = self._entry.call(getattr(self._instance, method), teaching, texts)
        require(isinstance(taught, Taught), f"{self._entry} gave a {type(taught).__name__}, not a Taught")
        self._check(taught.model, teaching.model)
        return taught

    def call_optional(self, method: str, *arguments: Any, default: Model) -> Model:
        """The model that `method` makes of `arguments`, or `default` if the builder lacks the method."""
        if not hasattr(self._instance, method):
            return default
        changed: Model = self._entry.call(getattr(self._instance, method), *arguments)
        self._check(changed, default)
        return changed

    def _check(self, model: Model, before: Model) -> None:
        require(isinstance(model, Model), f"{self._entry} gave a {type(model).__name__}, not a Model")
        is_extended = len(model.tables.lexicon) >= len(before.tables.lexicon)
        require(is_extended, f"{self._entry} must extend the model's lexicon, not replace it")
