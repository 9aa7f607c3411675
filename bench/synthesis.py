"""Size and speed of generated sequencers on an iCE40 HX8K.

Usage: synthesis.py CCDTC [DESCRIPTION...] [--gear G]... [--seeds N] [--fine] [--guard]

Without descriptions it measures bench/baseline.ccd and every shipped sensor, and without --gear
every gearing. With --fine the tick rate is multiplied by the gear, so that the core's clock stays
the same and the edges get finer. With --guard the sequencer is measured behind its guard.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

SOURCE = Path(__file__).resolve().parents[1]
GEARS = [1, 2, 4, 8]
PACKAGE_PINS = 206


class Result(NamedTuple):
    cells: int
    block_rams: int
    mhz: float


def run(command: list[str], folder: Path) -> str:
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    except OSError as error:
        sys.exit(f"cannot run {command[0]}: {error.strerror}")
    if done.returncode:
        sys.exit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def place(folder: Path, seed: int) -> Result:
    report = folder / f"report-{seed}.json"
    command = "nextpnr-ice40 --hx8k --package ct256 --freq 200 --json netlist.json".split()
    run([*command, "--timing-allow-fail", "--seed", str(seed), "--report", report.name], folder)
    figures = json.loads(report.read_text(encoding="utf-8"))
    (clock,) = figures["fmax"].values()
    used = figures["utilization"]
    return Result(used["ICESTORM_LC"]["used"], used["ICESTORM_RAM"]["used"], clock["achieved"])


def fit_package(netlist: Path, top: str) -> None:
    """
    A geared core may have more port bits than the package has pins. Its outputs then go without
    pins, as if serialisers took them. Their registers stay, since nextpnr removes no cell.
    """
    design = json.loads(netlist.read_text(encoding="utf-8"))
    ports = design["modules"][top]["ports"]
    if sum(len(port["bits"]) for port in ports.values()) > PACKAGE_PINS:
        inputs = {name: port for name, port in ports.items() if port["direction"] == "input"}
        design["modules"][top]["ports"] = inputs
        netlist.write_text(json.dumps(design), encoding="utf-8")


def fine_tick(ccdtc: Path, description: Path, gear: int) -> str:
    report = run([str(ccdtc), "report", str(description), "--format", "json"], Path.cwd())
    return f"-Dtick={round(json.loads(report)['tick_hz']) * gear}Hz"


def measure(ccdtc: Path, description: Path, flags: list[str], seeds: int) -> list[Result]:
    """One result for each seed."""
    with tempfile.TemporaryDirectory(prefix="ccdtc-bench-") as scratch:
        folder = Path(scratch)
        run([str(ccdtc), "build", str(description), "-o", ".", *flags], folder)
        modules = sorted(path.stem for path in folder.glob("*.v"))  # DEVICE, and DEVICE_guarded
        # As in a bitstream, equal outputs may share a register.
        script = f"hierarchy -top {modules[-1]}; setattr -unset keep; "
        script += f"synth_ice40 -top {modules[-1]} -json netlist.json"
        run(["yosys", "-q", "-p", script, *(f"{module}.v" for module in modules)], folder)
        fit_package(folder / "netlist.json", modules[-1])
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return list(pool.map(lambda seed: place(folder, seed), range(1, seeds + 1)))


def main() -> None:
    parser = argparse.ArgumentParser(description="Size and speed on an iCE40 HX8K.")
    parser.add_argument("ccdtc", type=Path)
    parser.add_argument("descriptions", type=Path, nargs="*")
    parser.add_argument("--gear", type=int, choices=GEARS, action="append")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--fine", action="store_true")
    parser.add_argument("--guard", action="store_true")
    arguments = parser.parse_args()
    ccdtc = arguments.ccdtc.resolve()
    shipped = [SOURCE / "bench/baseline.ccd", *sorted(SOURCE.glob("sensors/*.ccd"))]

    print("| Description | Gear | Logic cells | Block RAMs | Median MHz | Each seed |")
    print("| --- | ---: | ---: | ---: | ---: | --- |", flush=True)
    for description in (path.resolve() for path in arguments.descriptions or shipped):
        for gear in arguments.gear or GEARS:
            flags = ["--gear", str(gear), *["--guard"] * arguments.guard]
            if arguments.fine:
                flags.append(fine_tick(ccdtc, description, gear))
            results = measure(ccdtc, description, flags, arguments.seeds)
            cells, block_rams, _ = max(results)
            median = statistics.median(result.mhz for result in results)
            each = ", ".join(f"{result.mhz:.0f}" for result in results)
            row = f"| `{description.stem}` | {gear} | {cells} | {block_rams} | {median:.1f} |"
            print(f"{row} {each} |", flush=True)


if __name__ == "__main__":
    main()
