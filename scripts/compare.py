#!/usr/bin/env python3
"""Runs sdg and its peers on a suite, and writes their results, a table and a cactus plot.

ABC and rIC3 run where they are installed, on circuits from `sdg export`. They are told the maximum,
and must show that it is reached (bounded model checking) and that nothing higher is (IC3). Where sdg
found only a lower bound, they are told that. Exporting is not counted in their time.

Exits 1 if two solvers contradict each other, or one contradicts the suite.
"""

import argparse
import contextlib
import csv
import json
import os
import re
import shlex
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional

# A peer wins an instance by this margin, and an instance is hard if the best peer needs this long.
MARGIN_SECONDS = 0.02
HARD_SECONDS = 0.5


@dataclass
class Instance:
    name: str
    path: Path
    lower: Optional[int]  # sdg's bounds; no lower one for an empty language
    upper: Optional[int]
    seconds: Optional[float]  # None where sdg gave no exact answer


@dataclass
class Result:
    verdict: str  # solved, unknown or wrong
    seconds: float


Peer = Callable[[Instance, float], Result]
# From a circuit and whether it should be reachable: a command. From its output: whether it is.
Command = Callable[[Path, bool], list[str]]
Reading = Callable[[str], Optional[bool]]


def timed(command: list[str], seconds: float) -> tuple[str, float]:
    began = time.perf_counter()
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, text=True, start_new_session=True, **pipes) as process:
        try:
            output = process.communicate(timeout=max(seconds, 0))[0]
        except subprocess.TimeoutExpired:
            output = ""
        finally:
            # rIC3 works in a child process, which would otherwise run on and slow every later measurement.
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    return output, time.perf_counter() - began


def model_checker(sdg: str, command: Command, reading: Reading) -> Peer:
    def run(instance: Instance, limit: float) -> Result:
        told = -1 if instance.lower is None else instance.lower
        spent = 0.0
        with tempfile.TemporaryDirectory() as folder:
            circuit = Path(folder, "circuit.aig")
            for least, reachable in [(told, True), (told + 1, False)]:
                if least < 0:
                    continue
                export = [sdg, "export", "-q", "--at-least", str(least), "-o", circuit, "--", instance.path]
                subprocess.run(export, check=True)
                output, seconds = timed(command(circuit, reachable), limit - spent)
                spent += seconds
                found = reading(output)
                if found != reachable:
                    is_open = not reachable and instance.seconds is None
                    return Result("unknown" if found is None or is_open else "wrong", spent)
        return Result("solved", spent)

    return run


def by_pattern(reachable: str, unreachable: str) -> Reading:
    def read(output: str) -> Optional[bool]:
        if re.search(unreachable, output, re.MULTILINE):
            return False
        return True if re.search(reachable, output, re.MULTILINE) else None

    return read


def solver(template: str) -> Peer:
    def run(instance: Instance, limit: float) -> Result:
        output, seconds = timed([word.replace("{}", str(instance.path)) for word in shlex.split(template)], limit)
        answer = json.loads(output) if output.startswith("{") else {}
        if answer.get("status") not in ("exact", "empty"):
            return Result("unknown", seconds)
        found, lower, upper = (-1 if value is None else value for value in (answer["max"], instance.lower, instance.upper))
        return Result("solved" if lower <= found <= upper else "wrong", seconds)

    return run


def installed_peers(sdg: str) -> dict[str, Peer]:
    peers: dict[str, Peer] = {}
    if abc := shutil.which("berkeley-abc") or shutil.which("abc"):
        peers["ABC"] = model_checker(
            sdg,
            lambda circuit, reachable: [abc, "-c", f"read {circuit}; scleanup; {'bmc3' if reachable else 'pdr'}"],
            by_pattern("was asserted in frame", "Property proved"),
        )
    if ric3 := shutil.which("rIC3"):
        peers["rIC3"] = model_checker(
            sdg,
            lambda circuit, reachable: [ric3, "-e", "bmc" if reachable else "ic3", str(circuit)],
            by_pattern(r"^(result: unsafe|SAT)", r"^(result: safe|UNSAT)"),
        )
    return peers


def read_instances(results: Path, suite: Path) -> list[Instance]:
    folder = suite if suite.is_dir() else suite.parent
    with results.open(newline="", encoding="utf-8") as file:
        return [
            Instance(
                row["file"],
                folder / row["file"],
                int(row["lower"]) if row["lower"] else None,
                int(row["upper"]) if row["upper"] else None,
                float(row["seconds"]) if row["status"] != "unknown" else None,
            )
            for row in csv.DictReader(file)
            if row["status"] != "error"
        ]


def report(instances: list[Instance], results: dict[str, list[Result]]) -> str:
    """A Markdown table of seconds, with the totals below it."""
    columns = {"sdg": [instance.seconds for instance in instances]}
    for name, own in results.items():
        columns[name] = [result.seconds if result.verdict == "solved" else None for result in own]
    lines = ["| instance | " + " | ".join(columns) + " |", "| --- |" + " ---: |" * len(columns)]
    wins, ratios = [], []
    for instance, row in zip(instances, zip(*columns.values())):
        cells = ["-" if seconds is None else f"{seconds:.3f}" for seconds in row]
        name = re.sub(r"([\\|<>*_`\[])", r"\\\1", instance.name)
        lines.append(f"| {name} | " + " | ".join(cells) + " |")
        best = min((seconds for seconds in row[1:] if seconds is not None), default=None)
        if best is not None and (row[0] is None or row[0] > best + MARGIN_SECONDS):
            wins.append(name)
        if best is not None and best > HARD_SECONDS and row[0] is not None:
            ratios.append(best / row[0])
    solved = [str(sum(seconds is not None for seconds in column)) for column in columns.values()]
    lines += [f"| **solved of {len(instances)}** | " + " | ".join(solved) + " |", ""]
    lines.append(f"A peer is faster by more than {MARGIN_SECONDS} s on: {', '.join(wins) or 'none'}.")
    if ratios:
        lines.append(
            f"On the {len(ratios)} instances that sdg solves and the best peer needs over {HARD_SECONDS} s for, "
            f"sdg is {statistics.geometric_mean(ratios):.1f} times faster (geometric mean)."
        )
    return "\n".join(lines) + "\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suite", type=Path, help="a suite or a folder, as for sdg batch")
    parser.add_argument("out", type=Path, help="a new folder for the results")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each solver and instance")
    parser.add_argument("--sdg", default="sdg", help="the binary")
    parser.add_argument(
        "--peer",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "COMMAND"),
        help="another solver: {} is the file, and it prints JSON with status and max",
    )
    options = parser.parse_args()
    if not shutil.which(options.sdg):
        parser.error(f"cannot find {options.sdg}; install it, or pass --sdg")

    options.out.mkdir(parents=True, exist_ok=True)
    own = options.out / "sdg.csv"
    if own.exists():
        parser.error(f"{options.out} already has results; give a new folder")
    batch = [options.sdg, "batch", options.suite, "--time-limit", str(options.time_limit), "-o", own]
    status = subprocess.run(batch).returncode
    if status == 3 or not own.exists():
        return status
    instances = read_instances(own, options.suite)

    peers = installed_peers(options.sdg) | {name: solver(command) for name, command in options.peer}
    results: dict[str, list[Result]] = {name: [] for name in peers}
    for name, peer in peers.items():
        with (options.out / f"{name}.csv").open("w", newline="", encoding="utf-8", buffering=1) as file:
            table = csv.writer(file)
            table.writerow(["file", "verdict", "status", "seconds"])
            for instance in instances:
                result = peer(instance, options.time_limit)
                results[name].append(result)
                exactness = "unknown" if result.verdict == "unknown" else "exact"
                table.writerow([instance.name, result.verdict, exactness, f"{result.seconds:.6f}"])
                print(f"{name}  {instance.name}  {result.verdict}  {result.seconds:.3f}", flush=True)

    (options.out / "table.md").write_text(report(instances, results), encoding="utf-8")
    compared = [word for name in peers for word in ("--compare", options.out / f"{name}.csv")]
    subprocess.run([*batch, "--resume", "--plot", options.out / "cactus.svg", *compared], stdout=subprocess.DEVNULL)
    print(f"wrote table.md and cactus.svg in {options.out}")
    return 1 if any(result.verdict == "wrong" for own in results.values() for result in own) else status


if __name__ == "__main__":
    sys.exit(main())
