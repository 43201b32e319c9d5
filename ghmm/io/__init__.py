"""Users' files and model files."""
