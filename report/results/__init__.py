"""The answers to the questions. Their classes are public."""
