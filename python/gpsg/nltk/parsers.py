"""Parsers with NLTK's names and signatures."""

import itertools
import time
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, ClassVar

from nltk.data import load
from nltk.grammar import CFG, PCFG, FeatureGrammar
from nltk.parse.api import ParserI
from nltk.parse.featurechart import InstantiateVarsChart
from nltk.tree import ProbabilisticTree, Tree

from ..errors import LimitError
from ..grammar import Grammar
from ..loading import Limits
from ..parser import Engine, Parser
from .decoding import Decoder
from .encoding import Encoding


class _Parser(ParserI):
    """What all the parsers share. They differ in how they read a grammar, and in their trees."""

    _engine: ClassVar[Engine] = "datalog"
    _has_features: ClassVar[bool] = False
    _has_probabilities: ClassVar[bool] = False
    _instantiates = False

    def __init__(self, grammar: Any, max_time: float | None) -> None:
        if self._has_probabilities and not isinstance(grammar, PCFG):
            raise ValueError("The grammar must be probabilistic PCFG")
        self._grammar = grammar
        self._max_time = max_time
        # A grammar that gpsg cannot take is refused here, and not at the first sentence.
        self._loaded  # noqa: B018

    @cached_property
    def _loaded(self) -> tuple[Encoding, Parser]:
        encoding = Encoding(
            self._grammar, features=self._has_features, probabilities=self._has_probabilities
        )
        files = {encoding.file_name: encoding.text}
        grammar = Grammar(encoding.file_name, files=files, limits=Limits(timeout=self._max_time))
        return encoding, Parser(grammar, self._engine)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_loaded"}

    def grammar(self) -> Any:
        """The grammar that it parses with."""
        return self._grammar

    def trace(self, trace: int = 2) -> None:
        """Does nothing, since gpsg's chart has other edges than NLTK's."""

    def count(self, tokens: Iterable[Any]) -> int | float:
        """The exact number of trees, or `math.inf`, without building any. NLTK has no such call."""
        count: int | float = self._forest(tokens).count()
        return count

    def _forest(self, tokens: Iterable[Any]) -> Any:
        tokens = list(tokens)
        self._grammar.check_coverage(tokens)
        encoding, parser = self._loaded
        start = time.monotonic()
        try:
            return parser.parse(encoding.sentence(tokens))._forest
        except LimitError as error:
            if self._max_time is not None and time.monotonic() - start >= self._max_time:
                raise TimeoutError(
                    f"parsing took more than max_time, {self._max_time} s"
                ) from error
            raise

    def _trees(self, tokens: Iterable[Any], tree_class: type[Any]) -> Iterator[Any]:
        encoding, _ = self._loaded
        decoder = Decoder(encoding, self._instantiates)
        return (decoder.tree(tree, tree_class) for tree in self._forest(tokens).trees_from_below())


class ChartParser(_Parser):
    """Parses with a `CFG`. Arguments that steer or trace NLTK's chart have no effect."""

    def __init__(
        self,
        grammar: Any,
        strategy: Any = None,
        trace: int = 0,
        trace_chart_width: int = 50,
        use_agenda: bool = True,
        chart_class: Any = None,
        max_time: float | None = None,
    ) -> None:
        super().__init__(grammar, max_time)

    def parse(self, tokens: Iterable[Any], tree_class: type[Any] = Tree) -> Iterator[Any]:
        """Each tree, built when it is asked for. An unknown word raises `ValueError`."""
        return self._trees(tokens, tree_class)


class FeatureChartParser(ChartParser):
    """Parses with a `FeatureGrammar`. Labels are `FeatStructNonterminal`s."""

    _has_features = True

    def __init__(
        self,
        grammar: Any,
        strategy: Any = None,
        trace_chart_width: int = 20,
        chart_class: Any = None,
        **parser_args: Any,
    ) -> None:
        super().__init__(grammar, strategy, **parser_args)
        self._instantiates = issubclass(chart_class or object, InstantiateVarsChart)


class EarleyChartParser(ChartParser):
    """A `ChartParser` on gpsg's procedural engine."""

    _engine = "procedural"


class FeatureEarleyChartParser(FeatureChartParser):
    """A `FeatureChartParser` on gpsg's procedural engine."""

    _engine = "procedural"


class InsideChartParser(_Parser):
    """Gives all trees of a `PCFG`, the likeliest first. It needs no beam, and ignores one."""

    _has_probabilities = True

    def __init__(
        self, grammar: Any, beam_size: int = 0, trace: int = 0, max_time: float | None = None
    ) -> None:
        super().__init__(grammar, max_time)

    def parse(self, tokens: Iterable[Any]) -> Iterator[Any]:
        """Each `ProbabilisticTree`, built when it is asked for."""
        return self._trees(tokens, ProbabilisticTree)


class ViterbiParser(_Parser):
    """Gives the likeliest tree of a `PCFG`."""

    _has_probabilities = True

    def __init__(self, grammar: Any, trace: int = 0, max_time: float | None = None) -> None:
        super().__init__(grammar, max_time)

    def parse(self, tokens: Iterable[Any]) -> Iterator[Any]:
        """One `ProbabilisticTree`, or none."""
        return itertools.islice(self._trees(tokens, ProbabilisticTree), 1)


def load_parser(
    grammar_url: str,
    trace: int = 0,
    parser: Any = None,
    chart_class: Any = None,
    beam_size: int = 0,
    **load_args: Any,
) -> Any:
    """Loads a grammar as `nltk.data.load` does, and gives the parser that fits its kind.

    A `parser` class that is given is used as it is, also if it is one of NLTK's own.
    """
    grammar = load(grammar_url, **load_args)
    if not isinstance(grammar, CFG):
        raise ValueError("The grammar must be a CFG, or a subclass thereof.")
    if isinstance(grammar, PCFG):
        beam = {"beam_size": beam_size} if beam_size else {}
        return (parser or InsideChartParser)(grammar, trace=trace, **beam)
    usual = FeatureChartParser if isinstance(grammar, FeatureGrammar) else ChartParser
    chart = {} if chart_class is None else {"chart_class": chart_class}
    return (parser or usual)(grammar, trace=trace, **chart)
