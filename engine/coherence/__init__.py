"""Coherence, k-coherence and the placement of ghosts."""
