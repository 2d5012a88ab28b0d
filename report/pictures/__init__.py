"""Graphs in Graphviz's DOT language."""
