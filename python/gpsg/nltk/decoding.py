"""gpsg's trees as NLTK's."""

import functools
import math
import re
from typing import Any

from nltk.featstruct import (
    SLASH,
    TYPE,
    FeatDict,
    FeatList,
    FeatureValueConcat,
    FeatureValueSet,
    FeatureValueTuple,
    FeatureValueUnion,
    SubstituteBindingsSequence,
)
from nltk.grammar import FeatStructNonterminal
from nltk.sem.logic import Expression, Variable, VariableExpression
from nltk.tree import ProbabilisticTree

from .. import _native
from .encoding import Encoding

_CONSTANTS = {"True": True, "False": False, "None": None}

_COLLECTIONS = {
    "list": FeatList,
    "tuple": FeatureValueTuple,
    "set": FeatureValueSet,
    "concatenation": FeatureValueConcat,
    "union": FeatureValueUnion,
}

_APPLIED_INDIVIDUAL = re.compile(r"(?<![^\s(),.-])([a-z]\d*)(?=\()")


# The same words bring the same expressions again and again, and NLTK reads them slowly.
@functools.lru_cache(maxsize=4096)
def _read_expression(text: str) -> Any:
    # Reduction can give arguments to an individual variable, which NLTK builds but does not read.
    applied = set(_APPLIED_INDIVIDUAL.findall(text))
    expression = Expression.fromstring(_APPLIED_INDIVIDUAL.sub(r"_applied_\1", text))
    for name in applied:
        variable = VariableExpression(Variable(name))
        expression = expression.replace(Variable(f"_applied_{name}"), variable)
    return expression


class Decoder:
    """Leads back from the codes of one `Encoding`."""

    def __init__(self, encoding: Encoding, instantiates: bool) -> None:
        """One that `instantiates` makes a variable of each `@x`, as `InstantiateVarsChart` does."""
        self._encoding = encoding
        has_placeholders = any(name.startswith("@") for name in encoding.free_variables)
        self._keeps_placeholders = has_placeholders and not instantiates

    def tree(self, tree: _native.Tree, tree_class: type[Any]) -> Any:
        """A `ProbabilisticTree` gets the probability of each subtree."""
        # Backwards, a node's children are the last ones that still lack a mother.
        motherless: list[Any] = []
        for start, word, children, features in reversed(tree.skeleton()):
            below = [motherless.pop() for _ in range(children)]
            if word is not None:
                below = [self._encoding.words.objects[word]]
            if start is None:
                motherless += below
                continue
            production = self._encoding.production_at(start)
            label = production.lhs().symbol()
            if self._encoding.has_features and isinstance(label, FeatDict):
                label = self._instantiated(label, None, features)
            if issubclass(tree_class, ProbabilisticTree):
                subtrees = [child.prob() for child in below if isinstance(child, ProbabilisticTree)]
                motherless.append(
                    tree_class(label, below, prob=math.prod(subtrees, start=production.prob()))
                )
            else:
                motherless.append(tree_class(label, below))
        return motherless[0]

    def _instantiated(self, written: Any, name: str | None, found: dict[str, Any]) -> Any:
        """A structure as its production has it, with the values of its variables in the tree."""
        structure = type(written)()
        for feature, value in dict.items(written):
            if not isinstance(
                value, Variable | FeatDict | FeatList | Expression | SubstituteBindingsSequence
            ):
                pass
            elif feature == TYPE:
                value = value if name is None else self._value(name)
            elif (
                given := found.get(
                    "SLASH" if feature == SLASH else self._encoding.features[feature]
                )
            ) is None:
                pass
            elif isinstance(value, FeatDict) and given[0] == "category":
                value = self._instantiated(value, given[1], given[2])
            else:
                value = self._value(given)
            # NLTK's own way to set a feature checks much that is known to hold here.
            dict.__setitem__(structure, feature, value)
        return structure

    def _value(self, given: Any) -> Any:
        if type(given) is str:
            if given in self._encoding.values.objects:
                return self._encoding.values.objects[given]
            return _CONSTANTS[given] if given in _CONSTANTS else int(given)
        kind = given[0]
        if kind == "expression":
            return self._expression(given[1])
        if kind == "open":
            return Variable(f"?v{given[1]}")
        if kind != "category":
            return _COLLECTIONS[kind]([self._value(item) for item in given[1]])
        structure = FeatStructNonterminal()
        if given[1] is not None:
            dict.__setitem__(structure, TYPE, self._value(given[1]))
        for code, value in given[2].items():
            feature = SLASH if code == "SLASH" else self._encoding.features.objects[code]
            dict.__setitem__(structure, feature, self._value(value))
        return structure

    def _expression(self, text: str) -> Any:
        expression = _read_expression(text)
        if self._keeps_placeholders:
            # gpsg has made a variable `z1`, `z2`, … of each `@x`.
            for variable in expression.free():
                number = re.fullmatch(r"z(\d+)", variable.name)
                if number and variable.name not in self._encoding.free_variables:
                    placeholder = VariableExpression(Variable(f"@x{number[1]}"))
                    expression = expression.replace(variable, placeholder)
        return expression
