"""The clingo adapter, the search, and the analyses built on it."""
