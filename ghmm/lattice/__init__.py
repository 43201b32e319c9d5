"""States, edges and decoding."""
