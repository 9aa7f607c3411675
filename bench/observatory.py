"""Usage: observatory.py PATH_TO_CCDTC [FIRST:LAST]. How often the prover answers, and at what cost.

It checks 1,000 seeded descriptions in the style of an observatory's sequencer files, which
tests/monitor/sequences.py writes. Times are the processor time of whole runs of `ccdtc check`.
"""

import importlib
import os
import re
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests/monitor"))
generate = importlib.import_module("sequences").generate

SUMMARY = re.compile(r"(\d+) (met|broken|unused|uncertain)")


class Run(NamedTuple):
    seed: int
    seconds: float
    megabytes: float  # no less than this script's own size, which the child inherits
    reasons: list[str]
    rules: Counter[str]


def check(ccdtc: str, folder: Path, seed: int) -> Run:
    path = folder / "sequence.ccd"
    path.write_text(generate(seed), encoding="utf-8")
    with subprocess.Popen(
        [ccdtc, "check", str(path)], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    rules = Counter({word: int(count) for count, word in SUMMARY.findall(output[-200:])})
    if os.waitstatus_to_exitcode(status) not in (0, 1) or not rules:
        sys.exit(f"seed {seed} was not checked:\n{output}")
    return Run(
        seed,
        usage.ru_utime + usage.ru_stime,
        usage.ru_maxrss * 1024 / 1e6,
        re.findall(r"cannot prove this \w+: (.*)", output),
        rules,
    )


def show(name: str, figure: str, target: str, met: bool) -> None:
    print(f"  {name:16} {figure:24} {target}: {'met' if met else 'MISSED'}")


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    ccdtc = str(Path(sys.argv[1]).resolve())
    seeds = range(*map(int, sys.argv[2].split(":"))) if len(sys.argv) == 3 else range(1000)
    with tempfile.TemporaryDirectory(prefix="ccdtc-bench-") as folder:
        runs = [check(ccdtc, Path(folder), seed) for seed in seeds]

    rules = sum((run.rules for run in runs), Counter[str]())
    undecided = [run for run in runs if run.reasons]
    share = 100 * len(undecided) / len(runs)
    slowest = max(runs, key=lambda run: run.seconds)
    largest = max(runs, key=lambda run: run.megabytes)
    print(f"check of {len(runs)} observatory-style descriptions")
    print(f"  {'rules':16} " + ", ".join(f"{count} {word}" for word, count in rules.most_common()))
    print(f"  {'median time':16} {statistics.median(run.seconds for run in runs):.3f} s")
    show("cannot prove", f"{len(undecided)} ({share:.1f} %)", "under 1 %", share < 1)
    seconds, megabytes = slowest.seconds, largest.megabytes
    show("greatest time", f"{seconds:.2f} s (seed {slowest.seed})", "at most 2 s", seconds <= 2)
    show(
        "greatest memory",
        f"{megabytes:.0f} MB (seed {largest.seed})",
        "at most 500 MB",
        megabytes <= 500,
    )
    for run in undecided:
        print(f"  seed {run.seed}: {run.reasons[0]}")


if __name__ == "__main__":
    main()
