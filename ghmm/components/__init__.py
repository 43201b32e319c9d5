"""Finds plugins, and gives their generators, error models and features the one form that the engine calls."""
