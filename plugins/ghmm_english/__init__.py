"""The built-in english plugin."""
