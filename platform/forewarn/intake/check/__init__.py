"""Judges typed rows against the model and the list."""
