"""Write, test and run natural-language grammars.

>>> import gpsg
>>> forest = gpsg.Grammar("tiny").parse("she sees the dog with a telescope")
>>> forest.count
2

A `Grammar` parses, explains and generates, a `System` rewrites terms, and a `Program` runs a
pipeline such as a translation. `gpsg.nltk` has parsers for NLTK's own grammar objects.
"""

from . import _native
from .errors import Diagnostic, Error, FileError, InvalidError, LimitError, Place
from .forest import Explanation, Forest
from .grammar import Comparison, Declaration, Grammar, Statement
from .loading import Limits
from .parser import Entry, Parser
from .program import Item, Program, Translation
from .system import Results, Step, System
from .term import Term
from .testing import Case, Changes, Suite, SuiteReport, snapshot
from .tree import Category, Expression, Node, Tree

__version__: str = _native.VERSION

__all__ = [
    "Case", "Category", "Changes", "Comparison", "Declaration", "Diagnostic", "Entry", "Error",
    "Explanation", "Expression", "FileError", "Forest", "Grammar", "InvalidError", "Item",
    "LimitError", "Limits", "Node", "Parser", "Place", "Program", "Results", "Statement", "Step",
    "Suite", "SuiteReport", "System", "Term", "Translation", "Tree", "snapshot",
]  # fmt: skip
