"""The built-in letters plugin."""
