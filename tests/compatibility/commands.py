"""Finds the program's commands, flags, warning names and JSON keys."""

import json
import re
from collections import defaultdict

from program import FROZEN, HERE, defines

# No command lists the warnings, so the program is asked whether it knows each of these.
WARNINGS = """
    code-glitch corners default-params exposure not-captured off-grid overridden-level readout
    short-frame unchecked-pin unknown-level unused-const unused-input unused-param unused-pin
    unused-rule unused-wave
""".split()

# The values of these keys are words that a script compares, so they are held too.
ENUMERATED = {"kind", "label", "severity", "simulator", "status", "unit", "warning"}

PROBE = HERE / "probe.ccd"
TINY = ["--mode", "full", *defines("rows=2 columns=2 exposure_ms=1 tick=1MHz")]
TINY_SENSOR = [FROZEN / "three-phase.ccd", *TINY]


def flags(help_text):
    option = r"(?m)^ +(?:(-\w), )?(--[\w-]+)(?: (\S+))?(?:  |$)"
    for short, long, value in re.findall(option, help_text):
        if short:
            yield short
        yield f"{long} VALUE" if value else long
        if re.fullmatch(r"[a-z\d-]+(\|[a-z\d-]+)+", value):
            yield from (f"{long} {choice}" for choice in value.split("|"))


def usage_facts(program):
    commands = re.findall(r"(?m)^  ([a-z]+)  ", program.run("--help").stdout)
    facts = {"usage commands": commands}
    for command in commands:
        facts[f"usage {command}"] = list(flags(program.run(command, "--help").stdout))
    facts["usage warnings"] = [
        name for name in WARNINGS
        if program.run("check", PROBE, f"-Wno-{name}", statuses=(1, 2)).returncode == 1
    ]
    return facts


def gather_keys(value, path, keys):
    if isinstance(value, list):
        for element in value:
            gather_keys(element, f"{path}[]", keys)
    elif isinstance(value, dict):
        for key, member in value.items():
            keys[path].add(key)
            if key in ENUMERATED and member:
                keys[path].add(f"{key}={member}")
            # The frames `idle` and `startup` have the form of a mode.
            inner = "modes[]" if key in ("idle", "startup") else key
            gather_keys(member, f"{path}.{inner}", keys)


def key_facts(program, command_lines):
    """The keys of each object that the commands print, by the command and the object's path."""
    keys = defaultdict(set)
    for words in command_lines:
        printed = program.run(*words, "--format", "json", statuses=(0, 1)).stdout
        gather_keys(json.loads(printed), f"json {words[0]}", keys)
    return {path: sorted(found) for path, found in keys.items()}


def json_facts(program):
    """Runs each command so that it fills every object that it can print."""
    program.run("wave", PROBE, "-o", "probe.vcd", statuses=(0, 1))
    program.run("wave", *TINY_SENSOR, "-o", "sensor.vcd")
    (program.folder / "other.ccd").write_text(
        'include "probe.ccd";\nset width_of_A = 2 us;\nwaive swing "Too long";\n', encoding="utf-8"
    )
    other_rtl = program.build("other.ccd", "-I", HERE) / "probe.v"
    (program.folder / "faulty.ccd").write_text(
        'include "three-phase.ccd";\noverride wave shift_rows { wait tP; }\n', encoding="utf-8"
    )
    icarus = ["--simulator", "icarus"]
    simulate_probe = ["sim", PROBE, *icarus, "--keep-going", "--ticks", 500]
    return key_facts(program, [
        ["list"],
        ["check", PROBE],
        ["report", PROBE],
        simulate_probe,
        [*simulate_probe, "--rtl", other_rtl],
        ["sim", *TINY_SENSOR, *icarus, "--image", "sim.pgm"],
        ["image", *TINY_SENSOR, "-o", "image.pgm"],
        ["image", "faulty.ccd", "-I", FROZEN, *TINY, "-o", "image.pgm"],
        ["verify", PROBE, "probe.vcd"],
        ["verify", *TINY_SENSOR, "sensor.vcd", "--image", "verify.pgm"],
    ])
