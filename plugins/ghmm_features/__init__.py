"""The built-in features plugin."""
