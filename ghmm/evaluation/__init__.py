"""Measuring a corrector on labelled pairs. docs/measures.md defines each measure."""

from ghmm.evaluation.report import Report
from ghmm.evaluation.scoring import evaluate, evaluate_outputs

__all__ = ["Report", "evaluate", "evaluate_outputs"]
