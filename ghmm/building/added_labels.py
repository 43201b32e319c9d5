"""Teaches a model labelled pairs: fits its weights, records the pairs, and states what all its pairs claim."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ghmm.building.authority import gained_entries, sources_of, with_claims
from ghmm.building.catalogue_builders import Builder, Teaching
from ghmm.building.forgetting import without_label_claims
from ghmm.building.weight_shifts import shift_between, shifted
from ghmm.engine.pipeline import Engine
from ghmm.fitting.aligning import Pair
from ghmm.fitting.tuning import Tuned, tune
from ghmm.fitting.usual_fixes import Correction, usual_fixes
from ghmm.lattice.respelling import respelled
from ghmm.lm.spellings import ACROSS_SPACES, Spellings, without_separators
from ghmm.model import Model
from ghmm.model.sources import Claims, Source, Tuning
from ghmm.support.pairs import warn_if_swapped
from ghmm.text.tokens import Tokenizer


def add_labels(
    engine: Engine,
    pairs: Sequence[Pair],
    learner: str,
    settings: Mapping[str, Any],
    *,
    slips: bool = True,
    **options: Any,
) -> Tuned:
    """The engine's model tuned on `pairs`. The arguments are those of `tune`.

    An earlier call with the same learner and settings, all of whose pairs are given again, is taken back first. So
    tuning again on a file, even one that has grown, does not move the weights a second time.
    """
    warn_if_swapped(pairs, engine.model.tables.lexicon)  # here, so that the warning names the user's line
    method = repr((learner, sorted(settings.items()), slips))
    given = set(pairs)
    sources = sources_of(engine.model)
    repeated = [tuning for tuning in sources.tunings if tuning.method == method and given.issuperset(tuning.pairs)]
    if repeated:
        others = tuple(tuning for tuning in sources.tunings if tuning not in repeated)
        model = shifted(engine.model, (tuning.shift for tuning in repeated), times=-1)
        model = replace(model, sources=replace(sources, tunings=others))
        model = with_label_claims(Engine(model, engine.registry))
        engine = Engine(model, engine.registry)
    tuned = tune(engine, pairs, learner, settings, slips=slips, check_columns=False, **options)
    return replace(tuned, model=_with_tuning(engine, tuned.model, pairs, method, weights_only=not slips))


def _with_tuning(before: Engine, tuned: Model, pairs: Sequence[Pair], method: str, *, weights_only: bool) -> Model:
    """`tuned`, with the record of its fit to `pairs` and with their claims.

    The answers are counted only now, since weights that were fitted on counted queries would trust the counts too much.
    """
    sources = sources_of(before.model)
    # Tuning may have added an error model, whose starting weights an engine fills in.
    start = Engine(replace(before.model, error_models=tuned.error_models), before.registry).model
    tuning = Tuning(tuple(pairs), method, weights_only, shift_between(start, tuned))
    tuned = replace(tuned, sources=replace(sources, tunings=(*sources.tunings, tuning)))
    return tuned if weights_only else with_label_claims(Engine(tuned, before.registry))


def with_label_claims(engine: Engine) -> Model:
    """The engine's model with what its recorded pairs claim, in place of what they claimed before.

    They name typos and overrule spellings. The builder of any catalogue may learn from them too.
    """
    registry = engine.registry
    model = without_label_claims(engine.model, registry)
    pairs = current_pairs(sources_of(model).tunings)
    if not pairs:
        return model
    labels = [Correction(typed, typed if typed in answers else answers[0], 1.0) for typed, answers in pairs]
    fixes = usual_fixes(Tokenizer(None, model.tables.lexicon.stem, engine.tokenizer.rules), labels)
    answered = set(engine.tokenizer([answer for _, answers in pairs for answer in answers]).keys)
    claims = Claims(
        typos=tuple(typed for typed in fixes if " " not in typed and typed not in answered),
        spellings=Spellings.of(dict.fromkeys(_contradicted_keys(engine, model.spellings, pairs), "")),
    )
    model = with_claims(model, model, Source.LABELS, claims)
    overruled = [typo for typo in claims.typos if typo not in model.tables.lexicon]
    for builder in Builder.of_model(model, registry):
        teaching = Teaching(model, registry.plugins)
        taught = builder.call_optional("add_labels", teaching, labels, overruled, default=model)
        words = gained_entries(model.tables.lexicon, taught.tables.lexicon)
        model = with_claims(model, taught, Source.LABELS, Claims(words))
    return model


def current_pairs(tunings: Sequence[Tuning]) -> list[Pair]:
    """The pairs that teach more than weights. A text that was labelled in several calls has the labels of the last."""
    pairs: list[Pair] = []
    relabelled: set[str] = set()
    for tuning in reversed(tunings):
        if not tuning.weights_only:
            pairs = [(typed, answers) for typed, answers in tuning.pairs if typed not in relabelled] + pairs
            relabelled.update(typed for typed, _ in tuning.pairs)
    return pairs


def _contradicted_keys(engine: Engine, spellings: Spellings | None, pairs: Sequence[Pair]) -> list[str]:
    """The keys of the spellings that would change every acceptable answer of some pair."""
    if not spellings:
        return []
    keys: set[str] = set()
    for _, answers in pairs:
        tokens = engine.tokenizer(answers)
        edits = [respelled(spellings.forms, tokens, index, ()) for index in range(len(answers))]
        if all(edits):
            for edit in edits[0]:
                prefix = ACROSS_SPACES if " " in edit.typed else ""
                keys.add(prefix + without_separators(tokens.rules.fold(edit.typed)))
    return sorted(keys)
