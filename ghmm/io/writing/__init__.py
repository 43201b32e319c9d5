"""Writing tables, and putting corrections back into a user's file."""
