"""Programs in: grammars, syntax tree, checks, control-flow graph and facts."""
