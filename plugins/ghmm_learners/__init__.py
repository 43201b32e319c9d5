"""The built-in learners plugin."""
