"""The result of an evaluation, as numbers and as a table."""

from collections.abc import Mapping
from dataclasses import dataclass, fields


def share(part: float, whole: float) -> float:
    """`part / whole`, and 0 of nothing."""
    return part / whole if whole else 0.0


def harmonic_mean(a: float, b: float) -> float:
    """The F1 of a precision and a recall."""
    return share(2 * a * b, a + b)


@dataclass(frozen=True, slots=True)
class EditScore:
    """How many edits were made, how many the answers needed, and how many were both."""

    made: int
    needed: int
    right: int

    @property
    def precision(self) -> float:
        """The share of edits made that were needed."""
        return share(self.right, self.made)

    @property
    def recall(self) -> float:
        """The share of edits needed that were made."""
        return share(self.right, self.needed)

    @property
    def f1(self) -> float:
        """The harmonic mean of precision and recall."""
        return harmonic_mean(self.precision, self.recall)


@dataclass(frozen=True, slots=True)
class Report:
    """The measures of docs/measures.md. Counts are ints and the rest are shares from 0 to 1.

    A row is wrong if its typed text is no acceptable answer. `baseline_` marks the score of doing nothing.

    Attributes:
        rows, wrong_rows, fixed_rows, broken_rows, changed_rows: Counts of rows.
        accuracy, top_1, baseline_accuracy: Rows whose output is an acceptable answer.
        fixed: Wrong rows made right, of the wrong rows.
        broken: Right rows made wrong, of the right rows.
        changed: Right rows changed in more than their spaces, of the right rows.
        words, wrong_words: The words of the answers, and those that the typed texts lack.
        words_fixed, words_broken: As `fixed` and `broken`, by word.
        words_changed: Typed words that were changed, rightly or not.
        k: The suggestions asked for each text.
        top_3, top_k: Rows with an acceptable answer among the first 3 (None if k < 3), and the first k.
        fixed_top_k: `top_k` of the wrong rows alone.
        expected_precision: The mean probability put on acceptable answers among the first k.
        expected_recall: The mean share of a row's acceptable answers among the first k.
        expected_f1, baseline_expected_f1: The harmonic mean of those two.
        calibration_error: The expected calibration error of `Edit.confidence`, in ten bins; None without edits.
        edits: The scores of "all" edits, and of each type.
    """

    rows: int
    wrong_rows: int
    fixed_rows: int
    broken_rows: int
    accuracy: float
    baseline_accuracy: float
    fixed: float
    broken: float
    words: int
    wrong_words: int
    words_fixed: float
    words_broken: float
    words_changed: float
    k: int
    top_1: float
    top_3: float | None
    top_k: float
    expected_precision: float
    expected_recall: float
    expected_f1: float
    baseline_expected_f1: float
    calibration_error: float | None
    edits: Mapping[str, EditScore]
    changed_rows: int = 0
    changed: float = 0.0
    fixed_top_k: float = 0.0

    def to_dict(self) -> dict[str, float | None]:
        """The flat object that `ghmm evaluate --json` prints."""
        flat = {field.name: getattr(self, field.name) for field in fields(self) if field.name != "edits"}
        for kind, score in self.edits.items():
            prefix = "" if kind == "all" else kind.replace("-", "_") + "_"
            flat |= {prefix + name: getattr(score, name) for name in ("precision", "recall", "f1")}
            flat |= {f"{prefix}edits_{name}": getattr(score, name) for name in ("made", "needed", "right")}
        return flat

    def __str__(self) -> str:
        right_rows, right_words = self.rows - self.wrong_rows, self.words - self.wrong_words
        measures: list[tuple[str, float, float, str]] = [  # name, value, that of doing nothing, note
            ("accuracy", self.accuracy, self.baseline_accuracy, f"of {self.rows:,} rows"),
            ("rows fixed", self.fixed, 0, f"{self.fixed_rows:,} of {self.wrong_rows:,} wrong"),
            ("rows broken", self.broken, 0, f"{self.broken_rows:,} of {right_rows:,} right"),
            ("rows changed", self.changed, 0, f"{self.changed_rows:,} of {right_rows:,} right, spaces ignored"),
            ("words fixed", self.words_fixed, 0, f"of {self.wrong_words:,} wrong"),
            ("words broken", self.words_broken, 0, f"of {right_words:,} right"),
            ("words changed", self.words_changed, 0, ""),
        ]
        if self.k > 3 and self.top_3 is not None:
            measures.append(("top-3", self.top_3, self.baseline_accuracy, ""))
        if self.k > 1:
            measures.append((f"top-{self.k}", self.top_k, self.baseline_accuracy, ""))
            measures.append((f"fixed in top-{self.k}", self.fixed_top_k, 0, f"of {self.wrong_rows:,} wrong"))
        measures.append((f"expected F1, k={self.k}", self.expected_f1, self.baseline_expected_f1, ""))
        lines = [f"{'':20}{'corrector':>10}{'doing nothing':>15}"]
        lines += [f"{name:20}{value:10.2%}{idle:15.2%}   {note}".rstrip() for name, value, idle, note in measures]
        if self.calibration_error is not None:
            lines.append(f"{'calibration error':20}{self.calibration_error:10.2%}")
        lines += ["", f"{'edits':10}{'needed':>8}{'made':>8}{'right':>8}{'precision':>11}{'recall':>9}{'F1':>9}"]
        for kind, score in self.edits.items():
            if kind == "all" or score.made or score.needed:
                precision = f"{score.precision:.2%}" if score.made else "-"
                recall = f"{score.recall:.2%}" if score.needed else "-"
                counts = f"{score.needed:8,}{score.made:8,}{score.right:8,}"
                lines.append(f"{kind:10}{counts}{precision:>11}{recall:>9}{score.f1:9.2%}")
        return "\n".join(lines)
