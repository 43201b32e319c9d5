"""Lattices with their right answers, and the loop that runs a learner over them."""
