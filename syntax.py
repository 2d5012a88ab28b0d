"""Reading, building and rewriting programs as trees. docs/python.md describes it."""

from .frontend.trees.building import build
from .frontend.trees.nodes import (
    ANY,
    Apply,
    Assert,
    Assign,
    Assume,
    Call,
    Connect,
    Equal,
    Forest,
    If,
    Jump,
    Label,
    Law,
    Module,
    Node,
    Not,
    Procedure,
    While,
)
from .frontend.trees.reading import read
from .frontend.trees.walking import rewrite, walk

__all__ = [
    "ANY",
    "Apply",
    "Assert",
    "Assign",
    "Assume",
    "Call",
    "Connect",
    "Equal",
    "Forest",
    "If",
    "Jump",
    "Label",
    "Law",
    "Module",
    "Node",
    "Not",
    "Procedure",
    "While",
    "build",
    "read",
    "rewrite",
    "walk",
]
