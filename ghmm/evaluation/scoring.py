"""Counting what a corrector gets right, row by row."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

from ghmm.corrector import Corrector
from ghmm.errors import GhmmError
from ghmm.evaluation.alignment import OTHER, closest, judge_edits, judge_edits_leniently, missing, word_edits
from ghmm.evaluation.comparison import plain_words
from ghmm.evaluation.report import EditScore, Report, harmonic_mean, share
from ghmm.limits import MAX_K
from ghmm.results import StateType, Suggestion
from ghmm.support.checks import checked_count
from ghmm.support.pairs import Pairs, as_pairs, warn_if_swapped

_BINS = 10
_EDIT_TYPES = [*(kind.value for kind in StateType if kind is not StateType.NULL), OTHER]


class _Suggester(Protocol):
    def suggest_many(self, texts: Iterable[str], k: int, workers: int) -> Iterable[Sequence[Suggestion]]: ...


def evaluate(corrector: _Suggester, pairs: Pairs, k: int = 5, *, workers: int = 1, lenient: bool = False) -> Report:
    """Measure `corrector` on (typed, intended) or (typed, [acceptable, ...]) pairs, with `k` suggestions for each.

    `lenient` ignores case, apostrophes and punctuation, as answers taken from a search engine require.
    """
    k = checked_count(k, "k", maximum=MAX_K)
    checked = as_pairs(pairs)
    if isinstance(corrector, Corrector):
        warn_if_swapped(checked, corrector.model.tables.lexicon)
    tally = _Tally(lenient)
    suggested = corrector.suggest_many((typed for typed, _ in checked), k=k, workers=workers)
    for (typed, answers), suggestions in zip(checked, suggested, strict=True):
        tally.add(typed, answers, suggestions)
    return tally.report(k)


def evaluate_outputs(outputs: Iterable[str], pairs: Pairs, *, lenient: bool = False) -> Report:
    """Measure any speller by its output for each pair, taken as its one suggestion. `lenient` is as in `evaluate`."""
    checked, texts = as_pairs(pairs), list(outputs)
    if isinstance(outputs, str) or not all(isinstance(text, str) for text in texts):
        raise GhmmError("outputs must be a list of str")
    if len(texts) != len(checked):
        raise GhmmError(f"there are {len(texts):,} outputs for {len(checked):,} pairs")
    tally = _Tally(lenient)
    for (typed, answers), text in zip(checked, texts, strict=True):
        tally.add(typed, answers, [Suggestion(text, score=0.0, probability=1.0, edits=(), unknown=())])
    return tally.report(k=1)


class _Tally:
    """The running counts behind a `Report`."""

    def __init__(self, lenient: bool) -> None:
        self.lenient = lenient
        self.normalize: Callable[[str], str] = plain_words if lenient else str
        self.count: Counter[str] = Counter()
        self.made: Counter[str] = Counter()
        self.needed: Counter[str] = Counter()
        self.right: Counter[str] = Counter()
        # Sums over the rows: the probability put on answers, and the shares of the answers suggested and typed.
        self.probability = self.answers_returned = self.answers_typed = 0.0
        self.overconfidence = [0.0] * _BINS  # by bin of confidence, the sum of confidence - (1 if right else 0)

    def add(self, typed: str, answers: tuple[str, ...], suggestions: Sequence[Suggestion]) -> None:
        typed, answers = self.normalize(typed), tuple(dict.fromkeys(map(self.normalize, answers)))
        outputs = [self.normalize(suggestion.text) for suggestion in suggestions]
        best, output = suggestions[0], outputs[0]
        was_right, is_right = typed in answers, output in answers
        hits = [rank for rank, text in enumerate(outputs) if text in answers]
        self.count.update(
            rows=1,
            wrong=int(not was_right),
            fixed=int(is_right and not was_right),
            broken=int(was_right and not is_right),
            changed=int(was_right and "".join(output.split()) != "".join(typed.split())),
            top_3=int(any(rank < 3 for rank in hits)),
            fixed_top_k=int(bool(hits) and not was_right),
            top_k=int(bool(hits)),
        )
        self.probability += sum(suggestions[rank].probability for rank in hits)
        self.answers_returned += len({outputs[rank] for rank in hits}) / len(answers)
        if was_right:
            self.answers_typed += 1 / len(answers)

        answer = closest(answers, output, typed)
        self._add_words(typed.split(), output.split(), answer.split())
        if best.edits:
            self._add_confidences(best, answer)

    def _add_confidences(self, best: Suggestion, answer: str) -> None:
        judge = judge_edits_leniently if self.lenient else judge_edits
        for confidence, is_right in judge(best, answer):
            its_bin = min(int(confidence * _BINS), _BINS - 1)
            self.overconfidence[its_bin] += confidence - (1 if is_right else 0)
            self.count["confidences"] += 1

    def _add_words(self, typed: list[str], output: list[str], answer: list[str]) -> None:
        before, after = missing(typed, answer), missing(output, answer)
        made, needed = word_edits(typed, output), word_edits(typed, answer)
        self.count.update(
            words=len(answer),
            wrong_words=len(before),
            fixed_words=len(before - after),
            broken_words=len(after - before),
            typed_words=len(typed),
            changed_words=sum(edit.end - edit.start for edit in made),
        )
        for counter, edits in ((self.made, made), (self.needed, needed), (self.right, made & needed)):
            counter.update(edit.type for edit in edits)

    def report(self, k: int) -> Report:
        n = self.count
        rows, right_rows = n["rows"], n["rows"] - n["wrong"]
        accuracy = (right_rows + n["fixed"] - n["broken"]) / rows
        return Report(
            rows=rows,
            wrong_rows=n["wrong"],
            fixed_rows=n["fixed"],
            broken_rows=n["broken"],
            accuracy=accuracy,
            baseline_accuracy=right_rows / rows,
            fixed=share(n["fixed"], n["wrong"]),
            broken=share(n["broken"], right_rows),
            words=n["words"],
            wrong_words=n["wrong_words"],
            words_fixed=share(n["fixed_words"], n["wrong_words"]),
            words_broken=share(n["broken_words"], n["words"] - n["wrong_words"]),
            words_changed=share(n["changed_words"], n["typed_words"]),
            k=k,
            top_1=accuracy,
            top_3=n["top_3"] / rows if k >= 3 else None,
            top_k=n["top_k"] / rows,
            expected_precision=self.probability / rows,
            expected_recall=self.answers_returned / rows,
            expected_f1=harmonic_mean(self.probability / rows, self.answers_returned / rows),
            baseline_expected_f1=harmonic_mean(right_rows / rows, self.answers_typed / rows),
            calibration_error=sum(map(abs, self.overconfidence)) / n["confidences"] if n["confidences"] else None,
            edits={
                "all": EditScore(self.made.total(), self.needed.total(), self.right.total()),
                **{kind: EditScore(self.made[kind], self.needed[kind], self.right[kind]) for kind in _EDIT_TYPES},
            },
            changed_rows=n["changed"],
            changed=share(n["changed"], right_rows),
            fixed_top_k=share(n["fixed_top_k"], n["wrong"]),
        )
