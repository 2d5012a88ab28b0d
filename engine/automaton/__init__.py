"""The step relation that the rules define, and the search over it."""
