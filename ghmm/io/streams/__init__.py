"""Bytes, compression, encodings and lines."""
