"""Reads stored results, and works out past or supposed ones again from the facts."""
