"""Corrects whole documents: finds their prose, learns their terms, and estimates their typo rates."""
