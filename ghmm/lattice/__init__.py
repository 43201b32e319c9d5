"""States, edges, decoding and export."""
