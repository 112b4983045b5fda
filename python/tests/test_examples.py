"""The examples and the manual's Python run as they stand."""

import doctest
import subprocess
import sys
from pathlib import Path

import gpsg
import nbclient
import nbformat

ROOT = Path(__file__).parents[2]


def test_a_corpus_on_a_local_dask_cluster(tmp_path):
    subprocess.run([sys.executable, "-m", "gpsg", "new", tmp_path], check=True)
    (tmp_path / "corpus.txt").write_text("the dog sees a cat\nthe the\n" * 10)
    command = [
        sys.executable,
        ROOT / "python/examples/dask_corpus.py",
        "program.toml",
        "corpus.txt",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    wanted = gpsg.Program(tmp_path / "program.toml").run("the dog sees a cat").results[0]
    assert done.stdout.splitlines() == [wanted, ""] * 10


def test_the_notebook_runs_and_draws(tmp_path):
    notebook = nbformat.read(ROOT / "python/examples/tour.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    kinds = {kind for output in outputs for kind in output.get("data", {})}
    assert {"image/svg+xml", "text/html"} <= kinds


def test_the_manual():
    manual = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, encoding="utf8")
    for results in manual, doctest.testmod(gpsg):
        assert results.attempted > 0 and results.failed == 0
