"""The built-in errors plugin."""
