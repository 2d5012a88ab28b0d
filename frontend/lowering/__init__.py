"""Lowering a syntax tree to a control-flow graph."""
