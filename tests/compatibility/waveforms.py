"""Takes digests of a description's waveforms, from its C model and from its Verilog.

The digests are gathered in two ways, by frame and by port, so that a failure names both the modes
and the ports that changed. Internal pins have no port and are left out.
"""

import hashlib
from collections import defaultdict
from typing import NamedTuple

from generated import constants, device_of, ports
from program import HERE, defines


class Settings(NamedTuple):
    small: str  # -D options for the C model: an array that is just large enough to keep its borders
    other: str  # the params of each mode's second frame
    tiny: str  # -D options for Icarus, which is slow: the smallest array, and often a longer tick


# A full-frame sensor clocks its register during the exposure, so that is shortened too.
FULL_FRAME = "exposure_ms=2 flushes=2 dark_frame=1 triggered=1"
TINY_FULL_FRAME = "rows=1 columns=4 exposure_ms=0 flushes=0 triggered=1"
SETTINGS = {
    "kaf-6302le": Settings("rows=26 columns=34 exposure_ms=1", FULL_FRAME, TINY_FULL_FRAME),
    "kaf-8300": Settings("rows=72 columns=124 exposure_ms=1", FULL_FRAME, TINY_FULL_FRAME),
    "kai-0330s": Settings(
        "rows=52 columns=36",
        "exposure_steps=7 triggered=1 first_row=3 row_count=5",
        "rows=2 columns=4 triggered=1 tick=30MHz tH=200ns",
    ),
    # With lines this short, the camera's drivers need a longer pedestal.
    "kai-1003": Settings(
        "rows=16 columns=40 TVPD3=41us",
        "shutter_lines=3 triggered=1",
        "rows=2 columns=4 triggered=1 tick=8MHz TH=1us",
    ),
    "kai-1020": Settings(
        "rows=16 columns=36",
        "shutter_lines=2 triggered=1 first_row=1 row_count=3",
        "rows=2 columns=4 triggered=1 tick=12MHz TP=500ns",
    ),
    "tcd1304": Settings(
        "rows=2 columns=8",
        "exposure=3 triggered=1",
        "columns=2 triggered=1 clear_pulses=1 exposure=1 tick=8MHz",
    ),
    "three-phase": Settings(
        "rows=16 columns=20",
        "exposure_ms=2 first_row=1 first_column=3 height=2 width=3",
        "rows=4 columns=4 exposure_ms=0 tP=5us tick=2MHz",
    ),
}

# The gears at which a description runs under Icarus. The one camera has a driver with codes.
ICARUS_GEARS = {name: [1] for name in SETTINGS} | {"kai-0330s": [1, 4], "kai-0330s-camera": [1]}


def settings_of(subject):
    return SETTINGS[subject.removesuffix("-camera")]


def digest(value):
    return hashlib.sha256(repr(value).encode()).hexdigest()[:8]


def named(values, prefix):
    """The constants that start with the prefix, by the rest of their names."""
    return {name.removeprefix(prefix): values[name] for name in values if name.startswith(prefix)}


def digest_facts(group, frames):
    """Takes, for each frame's name, the tick at which it ended and what each port did."""
    by_port = defaultdict(list)
    for _, (_, outputs) in sorted(frames.items()):
        for port, history in outputs.items():
            by_port[port].append(history)
    return {
        f"{group} by frame": [
            f"{name} {end} {digest(outputs)}" for name, (end, outputs) in frames.items()
        ],
        f"{group} by port": [f"{port} {digest(history)}" for port, history in by_port.items()],
    }


def run_model(program, folder, subject, *arguments):
    """Runs each mode at the default params, and at the others (marked with a star)."""
    device = device_of(folder)
    program.tool(
        *("cc", "-std=c99", "-pipe", "-o", folder / "bench", HERE / "bench.c", "-I", folder),
        f'-DMODEL_SOURCE="{device}_model.c"',
        f"-DMODEL(name)={device}_##name",
        f"-DCONSTANT(NAME)={device.upper()}_##NAME",
    )
    values = constants(folder, "model")
    defaults = named(values, "DEFAULT_")
    others = defaults | dict(pair.split("=") for pair in settings_of(subject).other.split())
    requests = {
        mode + mark: " ".join(map(str, [number, *params.values()]))
        for mode, number in named(values, "MODE_").items()
        for mark, params in (("", defaults), ("*", others))
    }
    answers = program.tool(folder / "bench", *arguments, stdin="\n".join(requests.values())).stdout

    columns = ["busy", "frame_start", "error", *named(values, "PIN_")]
    outputs = [name for direction, name, _ in ports(folder, device) if direction == "out"]
    frames = {}
    for name, answer in zip(requests, answers.splitlines()):
        end, *digests = answer.split()
        assert end != "0", f"the frame {name} of {subject} is refused or does not end"
        frames[name] = end, {port: digests[columns.index(port)] for port in outputs}
    return frames


def length_facts(program, folder, subject):
    """The tick at which each frame ends, in a folder that holds a build of full size."""
    frames = run_model(program, folder, subject, "length-only")
    return {"length at full size": [f"{name} {end}" for name, (end, _) in frames.items()]}


def build_shrunk(program, description, settings, *options):
    """A smaller array has narrower params, which a camera's package pins would not fit. So this
    builds a file that includes the description, and replaces its board by one with no pins."""
    outer = program.folder / "shrunk.ccd"
    board = 'board { part = "hx8k"; package = "ct256"; oscillator = 12 MHz; }'
    outer.write_text(f'include "{description.name}";\n{board}\n', encoding="utf-8")
    return program.build(outer, "-I", description.parent, *defines(settings), *options)


def model_facts(program, description, subject):
    folder = build_shrunk(program, description, settings_of(subject).small)
    return digest_facts("model", run_model(program, folder, subject))


def write_verilog_bench(folder, modes):
    """Returns where each output port is in the bits that the bench prints."""
    device = device_of(folder)
    defaults = named(constants(folder, "model"), "DEFAULT_")
    connections, slices, bits = [], {}, 0
    for direction, name, width in ports(folder, device):
        if direction == "out":
            connections.append(f".{name}(outputs[{bits + 1} +: {width}])")
            slices[name] = slice(bits, bits + width)
            bits += width
        elif name in defaults:
            connections.append(f".{name}({width}'d{defaults[name]})")
        elif name == "mode":
            connections.append(f".mode(mode[0 +: {width}])")
        elif name not in ("clk", "rst", "run"):
            connections.append(f".{name}(inputs)")
    text = (HERE / "bench.v.in").read_text(encoding="utf-8").format(
        device=device,
        output_bits=bits,
        connections=", ".join(connections),
        frames=" ".join(f"run_frame({number});" for number in modes.values()),
    )
    (folder / "bench.v").write_text(text, encoding="utf-8")
    return slices


def run_icarus(program, description, subject, gear):
    folder = build_shrunk(program, description, settings_of(subject).tiny, "--gear", gear)
    modes = named(constants(folder, "model"), "MODE_")
    slices = write_verilog_bench(folder, modes)
    program.tool("iverilog", "-s", "bench", "-o", folder / "bench", *folder.glob("*.v"))
    printed = program.tool("vvp", "-n", folder / "bench").stdout

    frames = {}
    for mode, text in zip(modes, printed.split("frame\n")[1:]):
        outputs = {port: [] for port in slices}
        for clock, bits in map(str.split, text.splitlines()):
            for port, history in outputs.items():
                value = bits[::-1][slices[port]]
                if not history or history[-1][1] != value:
                    history.append((clock, value))
        frames[mode] = clock, outputs
    return frames


def icarus_facts(program, description, subject):
    facts = {}
    for gear in ICARUS_GEARS.get(subject, []):
        frames = run_icarus(program, description, subject, gear)
        facts |= digest_facts(f"icarus at gear {gear}", frames)
    return facts
