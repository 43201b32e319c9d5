"""Tokens with offsets, protected spans, and putting case and spacing back."""
