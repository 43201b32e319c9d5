"""The built-in candidates plugin."""
