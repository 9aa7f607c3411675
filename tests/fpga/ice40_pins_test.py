"""The iCE40's packages, against IceStorm's databases and Lattice's tables, and the unsafe pads."""

import functools
import itertools
import re
import shutil
from pathlib import Path

from boards import ACCEPTED, WithTools, small_camera

DIES = {
    "384": ["lp384"],
    "1k": ["lp1k", "hx1k"],
    "8k": ["lp4k", "hx4k", "lp8k", "hx8k"],
    "5k": ["up3k", "up5k"],
    "u4k": ["u1k", "u2k", "u4k"],
}

# The SPI port in one package of each die. IceStorm's pads carry it to the others.
SPI_PINS = {
    "384": ("qn32", "12 13 14 15"),
    "1k": ("tq144", "67 68 70 71"),
    "8k": ("ct256", "P11 P12 R11 R12"),
    "5k": ("sg48", "14 15 16 17"),
    "u4k": ("sg48", "14 15 16 17"),
}
CDONE_PINS = {"swg16tr": {"D3"}, "uwg30": {"D3"}}

# From Lattice's selection guides. IceStorm allows a PLL in the qn84, and Lattice does not.
WITHOUT_PLL = {"qn32", "swg16tr", "cm36", "cm49", "cb81", "qn84", "vq100"}
PIN_COUNTS = {"qn32": 21, "cm36": 25, "cb81": 62, "cm81": 63, "qn84": 67, "vq100": 72, "sg48": 39}
PIN_COUNTS |= {"cb121": 92, "bg121": 93, "cb132": 95, "ct256": 206, "uwg30": 21, "swg16tr": 10}


@functools.cache
def database(die):
    """The sections before the wiring, as {heading: {first word: the other words}}."""
    share = Path(shutil.which("icepack")).resolve().parents[1] / "share"
    (path,) = share.glob(f"*ice*/**/chipdb-{die}.txt")
    sections = {}
    with path.open() as lines:
        for line in itertools.takewhile(lambda line: not line.startswith(".net "), lines):
            if line.startswith("."):
                section = sections[line.strip()] = {}
            elif sections and line.split():
                section[line.split()[0]] = line.split()[1:]
    return sections


def packages(die):
    return {key.split()[1]: pins for key, pins in database(die).items() if key.startswith(".pins")}


def cells(die, kind):
    return [cell for key, cell in database(die).items() if key.endswith(kind)]


def pins_at(pins, pads):
    return {pin for pin, pad in pins.items() if pad in pads}


def on_every_pin(part, package, pins, as_inputs):
    """A port for each pin, and a clock on a pin that no package has."""
    ports = [f"p{i}" for i in range(len(pins))]
    declare = "input {};" if as_inputs else "signal {};"
    return small_camera(
        f'part = {part}; package = "{package}"; oscillator = 12 MHz; place clk, H = Z1, Z2;'
        f"fix run = 1; place {', '.join(ports)} = {', '.join(pins)};"
    ) + "".join(map(declare.format, ports))


class Packages(WithTools):
    def check_package(self, die, part, package):
        pins = packages(die)[package]
        name = package.removesuffix(":4k") if part.endswith("4k") else package
        stderr = self.plan(on_every_pin(part, name, pins, False), "-Wno-unused-pin")
        self.assertEqual(re.findall(r"has no I/O pin (\w+)", stderr), ["Z1", "Z2"])
        listed = re.search(r"its I/O pins are (.*)", stderr)[1]
        runs = re.findall(r"(\d+)(?:-(\d+))?", listed)
        self.assertEqual(sum(int(b or a) - int(a) + 1 for a, b in runs), len(pins))
        self.assertEqual(len(pins), PIN_COUNTS.get(name, len(pins)))

        reference, spi = SPI_PINS[die]
        spi_pads = [packages(die)[reference][pin] for pin in spi.split()]
        self.assertEqual(
            set(re.findall(r"pin (\w+), which is driven at every power-up", stderr)),
            pins_at(pins, spi_pads) | CDONE_PINS.get(name, set()),
        )
        led_pads = [cell[f"RGB{i}"] for cell in cells(die, "RGBA_DRV") for i in range(3)]
        self.assertEqual(
            set(re.findall(r"pin (\w+), which is open-drain", stderr)),
            {"39", "40", "41"} if die == "u4k" else pins_at(pins, led_pads),
        )
        self.assertEqual("has no PLL" in stderr, name in WITHOUT_PLL)

        plls = [cell for cell in cells(die, "PLL") if package not in cell.get("LOCKED", [])]
        taken = set() if name in WITHOUT_PLL else pins_at(pins, [pll["PLLOUT_A"] for pll in plls])
        if taken:
            stderr = self.plan(on_every_pin(part, name, sorted(taken), True))
            self.assertIn(f"pin {max(taken)}, because the PLL takes", stderr)
            spare = sorted(taken)[1:] + [min(set(pins) - taken)]
            self.assertNotIn("the PLL takes", self.plan(on_every_pin(part, name, spare, True)))

    def test_every_package_of_every_die(self):
        for die, parts in DIES.items():
            for package in packages(die):
                part = "hx4k" if package.endswith(":4k") else parts[-1]
                with self.subTest(part=part, package=package):
                    self.check_package(die, part, package)

    def test_an_unknown_package_lists_those_of_the_part(self):
        for die, parts in DIES.items():
            for part in parts:
                stderr = self.plan(on_every_pin(part, "dip40", ["1"], False))
                self.assertRegex(stderr, rf"cam\.ccd:3:\d+: error: the {part} does not come in")
                is_4k = part in ("lp4k", "hx4k")
                self.assertEqual(
                    set(re.search(r"its packages are (.*)", stderr)[1].split(", ")),
                    {name.removesuffix(":4k") for name in packages(die) if (":" in name) == is_4k},
                )


class Pads(WithTools):
    UP5K = "part = up5k; package = sg48; oscillator = 12 MHz; place clk = 20; "
    FAST = "part = hx1k; package = tq144; oscillator = 12 MHz; place clk = 21; fix run = 1; "

    def test_a_clock_pin_is_an_error_and_a_signal_a_warning(self):
        for pin, reason in ((40, "is open-drain"), (16, "is driven at every power-up")):
            stderr = self.plan(small_camera(self.UP5K + f"place run, H = 2, {pin};"))
            self.assertRegex(stderr, rf"cam\.ccd:3:\d+: error: H is on .* {pin}, which {reason}")
            camera = small_camera(self.UP5K + f"place run, H, s = 2, 3, {pin};")
            self.assertRegex(self.plan(camera, status=ACCEPTED), r"warning: s is .*-Wunsafe-pad")
            self.assertRegex(self.plan(camera, "-Werror"), r"error: s is on package pin")
            silenced = camera + 'silence "unsafe-pad" for s;'
            self.assertNotIn("package pin", self.plan(silenced, "-Werror", status=ACCEPTED))

    def test_inputs(self):
        for places, warning in (
            ("run = 39", ""),
            ("run = 14", "run is on package pin 14"),
            ("run, rst = 2, 39", ""),
            ("run, !rst = 2, 39", "has no pull-up"),
        ):
            stderr = self.plan(
                small_camera(self.UP5K + f"place H = 3; place {places};"), status=ACCEPTED
            )
            self.assertEqual(stderr.count("warning"), 1 if warning else 0)
            self.assertIn(warning, stderr)

    def test_the_pll_s_pin_is_free_for_an_output_or_without_the_pll(self):
        self.plan(small_camera(self.UP5K + "place run, H = 2, 35;"), status=ACCEPTED)
        on_the_pin = self.UP5K + "place run, H = 35, 2;"
        self.plan(small_camera(on_the_pin, tick="12 MHz"), status=ACCEPTED)
        self.assertRegex(self.plan(small_camera(on_the_pin)), r"cam\.ccd:3:\d+: error: run cannot")

    def test_the_rate_is_held_against_the_shortest_pulse(self):
        # A pulse needs 2 ns at 250 MHz, and 3.23 ns at 155 MHz. At 432 MHz a tick is 2.31 ns, and
        # an odd number of them can lose 15 % of two. At 288 MHz it is 3.47 ns, and loses 10 %.
        for standard, tick, pulse, gear, is_too_short in (
            ("LVCMOS33", 432, 1, 4, True),
            ("LVCMOS33", 432, 2, 4, False),
            ("LVCMOS33", 288, 1, 4, False),
            ("LVCMOS18", 288, 1, 4, True),
            ("LVCMOS18", 288, 2, 4, False),
            ("LVCMOS18", 264, 1, 1, False),
        ):
            with self.subTest(standard=standard, tick=tick, pulse=pulse):
                board = self.FAST + f"standard = {standard}; gear = {gear}; place H = 1;"
                camera = small_camera(board, f"{tick} MHz", pulse)
                stderr = self.plan(camera, status=1 if is_too_short else ACCEPTED)
                self.assertEqual("toggles at up to" in stderr, is_too_short)

    def test_the_rate_of_each_bit_of_a_tied_pin_over_its_params(self):
        # V goes low, mid, high: its low bit is high for 1 or 5 ticks, and its high bit for 40.
        camera = f"""device cam; tick 432 MHz; param n = 9 in LEAST .. 9;
            internal pin U {{ low = 0 V; mid = 1 V; high = 2 V; }}
            pin V {{ low = 0 V; mid = 1 V; high = 2 V; }} tie V = U;
            mode read {{ U = mid; wait 1 tick; if n > 1 {{ wait 4 ticks; }}
                         U = high; wait 40 ticks; U = low; wait 40 ticks; }}
            board {{ {self.FAST} gear = 4; place V, busy, frame_start = 1, 2, 3, 4; }}
            idle {{ wait 40 ticks; }}"""
        too_fast = r"(\w+) is on package pin (\d+), which toggles"
        stderr = self.plan(camera.replace("LEAST", "1"))
        self.assertEqual(sorted(re.findall(too_fast, stderr)), [("V", "1"), ("frame_start", "4")])
        stderr = self.plan(camera.replace("LEAST", "2"), status=ACCEPTED)
        self.assertEqual(re.findall(too_fast, stderr), [("frame_start", "4")])

    def test_an_oscillator_too_fast_for_its_pad(self):
        board = self.FAST.replace("12 MHz", "260 MHz") + "place H = 1;"
        self.assertIn("at most 250 MHz", self.plan(small_camera(board, "260 MHz")))

    def test_code_glitch_without_a_driver(self):
        camera = f"""device cam; tick 48 MHz; pin V {{ low = 0 V; mid = 1 V; high = 2 V; }}
            rating r: V in 0 V .. 2 V;
            mode read {{ V = FIRST; wait 1 us; V = high; wait 1 us; V = low; wait 1 us; }}
            board {{ {self.FAST} place V = 1, 2; }}"""
        stderr = self.plan(camera.replace("FIRST", "mid"), status=ACCEPTED)
        self.assertRegex(stderr, r"cam\.ccd:1:\d+: warning: between mid and high.*-Wcode-glitch")
        self.ccdtc("check", "cam.ccd", "-Werror")
        self.assertNotIn("glitch", self.plan(camera.replace("FIRST", "low"), status=ACCEPTED))

    def test_fixed_ports_that_let_no_frame_run(self):
        camera = """device cam; tick 12 MHz; signal H; param n = 5 in 1 .. 9;
            mode a { require n >= 5; repeat n { H = high; wait 1 us; H = low; wait 1 us; } }
            mode b { wait 1 us; } board { %s place H = 1; %s }"""
        for entries, flags, is_dead in (
            ("fix mode = a; fix n = 4;", (), True),
            ("fix mode = a; fix n = 5;", (), False),
            ("place mode = 2; fix n = 4;", (), False),
            ("fix mode = a;", ("--mode", "b"), True),
        ):
            stderr = self.plan(camera % (self.FAST, entries), *flags, status=2 - is_dead)
            self.assertEqual("would refuse every request" in stderr, is_dead)

    def test_a_design_that_does_not_fit(self):
        self.write(
            "cam.ccd",
            """include "tcd1304.ccd";
            board { part = lp384; package = cm49; oscillator = 24 MHz; gear = 8; place clk = A1;
                place fM, SH, ICG, sample, line_valid = A2, A3, A4, A5, A6;
                fix run, trigger = 1; fix mode = shutter; }""",
        )
        stderr = self.ccdtc("bitstream", "cam.ccd", "-o", "out", "--no-guard", status=1).stderr
        found = re.search(r"cam\.ccd:2:.* needs (\d+) logic cells, and the lp384 has 384", stderr)
        self.assertGreater(int(found[1]), 384)
        self.assertNotIn("nextpnr", stderr)
