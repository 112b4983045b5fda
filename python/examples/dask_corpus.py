"""Translates a corpus on a Dask cluster: `python dask_corpus.py PROGRAM CORPUS [SCHEDULER]`.

A program is pickled with all its files, so the workers need only `pip install gpsg`. Without a
scheduler's address, a cluster is started on this machine.
"""

import sys
from collections.abc import Iterable
from pathlib import Path

import dask.bag
import gpsg
from dask.distributed import Client, LocalCluster


def translate(sentences: Iterable[str], program: gpsg.Program) -> list[str]:
    """The first result of each sentence, or an empty line."""
    # Dask has a worker for each core already.
    outcomes = program.run_all(sentences, max=1, jobs=1)
    return [it.results[0] if isinstance(it, gpsg.Translation) and it else "" for it in outcomes]


def main(name: str, corpus: str, scheduler: str | None = None) -> None:
    program = gpsg.Program(name, limits=gpsg.Limits(timeout=60))
    sentences = Path(corpus).read_text(encoding="utf8").splitlines()
    cluster = scheduler or LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None)
    with Client(cluster):
        parts = dask.bag.from_sequence(sentences, npartitions=8)
        print(*parts.map_partitions(translate, program).compute(), sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
