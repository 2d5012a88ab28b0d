"""The baseline process: Z3 Spacer on a file of Horn clauses, from Python. It prints sat, unsat or unknown."""

import sys

import z3

solver = z3.SolverFor("HORN")
solver.set("fp.engine", "spacer")
solver.from_file(sys.argv[1])
print(solver.check())
