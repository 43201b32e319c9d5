"""Counting n-grams, and smoothing the counts into a back-off model."""
