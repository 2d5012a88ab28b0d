"""Witnesses out: results, text, JSON, pictures and certificates."""
