"""The GIL, Ctrl-C and stacks."""

import _thread
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import gpsg
import pytest

LONG = "a " * 5000


@pytest.fixture
def bracketings():
    return gpsg.Grammar.from_text("S -> S S | 'a'", limits=gpsg.Limits(chart_size=2**40))


@pytest.mark.parametrize("call", [lambda it: it.parse(LONG), lambda it: it.parse_all([LONG] * 3)])
def test_ctrl_c_cancels_and_the_grammar_goes_on(bracketings, call):
    # The timer can only fire if the call lets go of the GIL.
    threading.Timer(0.1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        call(bracketings)
    assert bracketings.parse("a a a a").count == 5


def test_threads_share_a_grammar(bracketings):
    with ThreadPoolExecutor(4) as threads:
        counts = threads.map(lambda length: bracketings.parse("a " * length).count, [4, 5, 6] * 50)
    assert list(counts) == [5, 14, 42] * 50


def test_a_timeout_counts_work_and_not_waiting():
    grammar = gpsg.Grammar.from_text("S -> S S | 'a'", limits=gpsg.Limits(timeout=0.5))
    trees, sentences = iter(grammar.parse("a a a")), grammar.generate()
    assert next(trees) and next(sentences) == "a"
    time.sleep(0.6)
    assert next(trees) and next(sentences) == "a a"
    with pytest.raises(gpsg.LimitError):
        grammar.parse(LONG)


def test_deep_nesting_on_a_small_stack():
    depth = 3000
    text = "S" + "[A=" * depth + "b" + "]" * depth + " -> 'a'"

    def count():
        return gpsg.Grammar.from_text(text, limits=gpsg.Limits(nesting=depth + 9)).parse("a").count

    before = threading.stack_size(128 << 10)
    try:
        with ThreadPoolExecutor(1) as threads:
            assert threads.submit(count).result() == 1
    finally:
        threading.stack_size(before)
