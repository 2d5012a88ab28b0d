"""Deciding whether a failure is reachable."""
