"""The .up language."""
