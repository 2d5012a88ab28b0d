"""The Boogie language."""
