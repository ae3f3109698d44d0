#!/usr/bin/env python3
"""Times `sdg include` beside Mata's antichains on pairs of .mata files, and prints a Markdown table.

sdg is timed as a whole process. Mata's reading, which splits a bit-vector alphabet, is timed apart from its search.
Needs the package libmata. Exits 1 if the two disagree.
"""

import argparse
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from libmata import alphabets, parser
from libmata.nfa import nfa

T = TypeVar("T")


def timed(work: Callable[[], T], rounds: int) -> tuple[T, float]:
    """The last result, and the median of the seconds."""
    seconds = []
    for _ in range(rounds):
        began = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - began)
    return result, statistics.median(seconds)


def compare(sdg: str, small: Path, big: Path, rounds: int) -> bool:
    letters = alphabets.OnTheFlyAlphabet()
    command = [sdg, "include", str(small), str(big)]
    ran, own = timed(lambda: subprocess.run(command, check=False, stdout=subprocess.DEVNULL), rounds)
    (first, second), reading = timed(lambda: parser.from_mata([str(small), str(big)], letters), rounds)
    is_included, search = timed(lambda: nfa.is_included(first, second, letters, {"algorithm": "antichains"}), rounds)
    agree = ran.returncode == (0 if is_included else 1)
    name = small.stem.replace("|", "\\|")
    print(f"| {name} | {is_included if agree else 'DISAGREE'} | {own:.3f} | {reading:.3f} | {search:.3f} |", flush=True)
    return agree


def main() -> int:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("files", type=Path, nargs="+", metavar="SMALL BIG")
    arguments.add_argument("--sdg", default="sdg", help="the binary")
    arguments.add_argument("--rounds", type=int, default=3, help="runs of each, of which the median counts")
    options = arguments.parse_args()
    if len(options.files) % 2 or options.rounds < 1:
        arguments.error("give the files in pairs, and at least one round")
    print("| pair | included | sdg | Mata reads | Mata searches |\n| --- | --- | ---: | ---: | ---: |")
    pairs = zip(options.files[::2], options.files[1::2])
    agreements = [compare(options.sdg, small, big, options.rounds) for small, big in pairs]
    return int(not all(agreements))


if __name__ == "__main__":
    sys.exit(main())
