"""An NLTK grammar object as text that gpsg reads.

Labels, feature names, values and words can be any Python objects. So the text has a short code for
each, and tables lead back from the codes.
"""

import bisect
import itertools
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from nltk.featstruct import (
    SLASH,
    TYPE,
    CustomFeatureValue,
    FeatDict,
    FeatList,
    FeatStruct,
    Feature,
    FeatureValueConcat,
    FeatureValueSet,
    FeatureValueTuple,
    FeatureValueUnion,
)
from nltk.grammar import Nonterminal
from nltk.sem.drt import DrtExpression
from nltk.sem.logic import (
    ApplicationExpression,
    BinaryExpression,
    Expression,
    LambdaExpression,
    NegatedExpression,
    QuantifiedExpression,
    Variable,
)


class Codes(dict[Any, str]):
    """Gives each object a code when it is first asked for: a letter and a number."""

    def __init__(self, letter: str) -> None:
        self.letter = letter
        self.objects: dict[str, Any] = {}

    def __missing__(self, key: Any) -> str:
        code = self[key] = f"{self.letter}{len(self)}"
        self.objects[code] = key
        return code


class Encoding:
    """The text of a grammar, one production a line, and the tables of its codes."""

    def __init__(
        self, grammar: Any, *, features: bool, probabilities: bool = False, start: Any = None
    ) -> None:
        """Without `features`, two labels match only if they are equal, as in a plain CFG."""
        self.has_features = features
        self.words = Codes("w")
        self.values = Codes("v")
        self.features = Codes("f")
        self.free_variables: set[str] = set()
        """The names of those in the grammar's logic expressions."""
        self._productions = list(grammar.productions())
        self._tags = itertools.count(1)
        lines = [f"% start {self._symbol(grammar.start() if start is None else start)}\n"]
        for production in self._productions:
            right = " ".join(map(self._symbol, production.rhs()))
            weight = f" [{Decimal(repr(float(production.prob()))):f}]" if probabilities else ""
            lines.append(f"{self._symbol(production.lhs())} -> {right}{weight}\n")
        self.text = "".join(lines)
        self.file_name = "<nltk>." + ("fcfg" if features else "pcfg" if probabilities else "cfg")
        self._line_ends = list(itertools.accumulate(len(line.encode()) for line in lines))

    def production_at(self, byte: int) -> Any:
        """The production whose line has this byte of the text."""
        return self._productions[bisect.bisect_right(self._line_ends, byte) - 1]

    def sentence(self, tokens: Iterable[Any]) -> str:
        """The codes of words that the grammar has."""
        return " ".join(self.words[token] for token in tokens)

    def _symbol(self, symbol: Any) -> str:
        if not isinstance(symbol, Nonterminal):
            return f"'{self.words[symbol]}'"
        if not self.has_features:
            return self.values[symbol]
        if not isinstance(symbol, FeatDict):
            return self.values[symbol.symbol()] + "[]"
        # Most nonterminals have no structure twice, and then one pass is enough.
        seen: list[int] = []
        text = self._structure(symbol, seen, {})
        if len(set(seen)) == len(seen):
            return text
        tags = {key: next(self._tags) for key in set(seen) if seen.count(key) > 1}
        return self._structure(symbol, [], tags)

    def _structure(self, structure: Any, seen: list[int], tags: dict[int, int]) -> str:
        """`seen` gets the identity of each structure that is met, and `tags` names shared ones."""
        is_known = id(structure) in seen
        seen.append(id(structure))
        if is_known:
            return f"->({tags.get(id(structure))})"
        tag = f"({tags[id(structure)]})" if id(structure) in tags else ""
        if isinstance(structure, FeatList):
            return f"{tag}[{', '.join(self._value(item, seen, tags) for item in structure)}]"
        name = ""
        parts = []
        for feature, value in dict.items(structure):
            text = self._value(value, seen, tags)
            if type(feature) is str:
                code = self.features[feature]
            elif feature == TYPE:
                name = text
                continue
            elif feature == SLASH:
                code = "*slash*"
            else:
                code = self.features[_without_behaviour(feature)]
            parts.append(code + text if text.startswith("->") else f"{code}={text}")
        return f"{tag}{name}[{', '.join(parts)}]"

    def _value(self, value: Any, seen: list[int], tags: dict[int, int]) -> str:
        if type(value) is str:
            return self.values[value]
        if value is None or type(value) in (bool, int):
            return str(value)
        if isinstance(value, Variable):
            # An expression names its variables in its own text, so the usual names have to stay.
            name: str = value.name
            return name if _USUAL_VARIABLE.fullmatch(name) else f"?_{self.values[value]}"
        if isinstance(value, FeatStruct):
            return self._structure(value, seen, tags)
        if isinstance(value, DrtExpression | CustomFeatureValue):
            raise ValueError(f"gpsg cannot unify a {type(value).__name__}: {value}")
        if isinstance(value, Expression):
            self.free_variables.update(variable.name for variable in value.variables())
            return f"<{_formula(value)}>"
        for kind, form, between in _COLLECTIONS:
            if isinstance(value, kind):
                items = between.join(self._value(item, seen, tags) for item in value)
                return form.format(items).replace("{}", "{/}")
        return self.values[value]


_USUAL_VARIABLE = re.compile(r"\?\w+")

_COLLECTIONS = [
    (FeatureValueTuple, "({})", ", "),
    (FeatureValueConcat, "({})", " + "),
    (FeatureValueSet, "{{{}}}", ", "),
    (FeatureValueUnion, "{{{}}}", " + "),
]


def _formula(expression: Any) -> str:
    """With every parenthesis, since what NLTK prints does not always read back the same."""
    if isinstance(expression, ApplicationExpression):
        return f"(({_formula(expression.function)})({_formula(expression.argument)}))"
    if isinstance(expression, BinaryExpression):
        first, second = _formula(expression.first), _formula(expression.second)
        return f"({first} {expression.getOp()} {second})"
    if isinstance(expression, NegatedExpression):
        return f"(-{_formula(expression.term)})"
    if isinstance(expression, LambdaExpression):
        return f"(\\{expression.variable}.{_formula(expression.term)})"
    if isinstance(expression, QuantifiedExpression):
        return f"({expression.getQuantifier()} {expression.variable}.{_formula(expression.term)})"
    return str(expression)


def _without_behaviour(feature: Any) -> Any:
    """Refuses a feature that has a default, or a unification of its own."""
    if isinstance(feature, Feature) and (
        feature.default is not None or type(feature) is not Feature
    ):
        raise ValueError(f"gpsg cannot unify the custom feature {feature!r}")
    return feature
