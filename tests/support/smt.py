"""Asking z3 and cvc5, in the tests."""

import cvc5
import z3


def by_z3(script, logic=None):
    solver = z3.SolverFor(logic) if logic else z3.Solver()
    solver.set("timeout", 5000)
    solver.from_string(script)
    return str(solver.check())


def by_cvc5(script):
    solver = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "certificate")
    printed = ""
    while not (command := parser.nextCommand()).isNull():
        printed += command.invoke(solver, parser.getSymbolManager())
    return printed.strip()
