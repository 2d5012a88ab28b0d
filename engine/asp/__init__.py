"""clingo, and the rule files that it is given."""
