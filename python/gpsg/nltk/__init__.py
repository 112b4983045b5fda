"""NLTK's parsers, on gpsg's engines. They take NLTK's grammars and give NLTK's trees.

Write `from gpsg.nltk import load_parser` in place of `from nltk import load_parser`.

`encoding` writes a grammar object as text that gpsg reads, `decoding` turns gpsg's trees back into
NLTK's, and `parsers` and `generation` join the two.
"""

import importlib.util

if importlib.util.find_spec("nltk") is None:
    raise ModuleNotFoundError("gpsg.nltk needs NLTK: pip install nltk", name="nltk")

from .generation import generate
from .parsers import (
    ChartParser,
    EarleyChartParser,
    FeatureChartParser,
    FeatureEarleyChartParser,
    InsideChartParser,
    ViterbiParser,
    load_parser,
)

__all__ = [
    "ChartParser",
    "EarleyChartParser",
    "FeatureChartParser",
    "FeatureEarleyChartParser",
    "InsideChartParser",
    "ViterbiParser",
    "generate",
    "load_parser",
]
