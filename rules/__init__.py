"""The automata, as clingo rule files. docs/rules.md is the guide to them."""
