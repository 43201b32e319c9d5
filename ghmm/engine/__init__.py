"""Takes texts through the stages of decoding, a batch at a time."""
