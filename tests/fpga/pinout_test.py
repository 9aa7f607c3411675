"""The `pinout` section, and the shipped boards."""

import re

from boards import ACCEPTED, WithTools, small_camera
from harness import SANITIZED

# For each board: three pins by its own names, and their package pins, with the oscillator's first.
BOARDS = {
    "icebreaker": ("P1A1, P1B10, p2_7", ["35", "4", "28", "26"]),
    "icestick": ("J2_1, PIO0_02, 44", ["21", "78", "112", "44"]),
    "upduino": ("gpio_23, 2, gpio_35", ["20", "23", "2", "35"]),
    "hx8k-breakout": ("J2_37, J2_25, B1", ["J3", "C16", "H16", "B1"]),
}
ICEBREAKER = 'include "boards/icebreaker.ccd";'


class Pinout(WithTools):
    def test_the_boards_are_listed_apart_from_the_sensors(self):
        names = sorted(f"boards/{board}.ccd" for board in BOARDS)
        self.assertEqual([b["name"] for b in self.json("list", "--boards")["boards"]], names)
        self.assertEqual(re.findall(r"(?m)^\S+", self.ccdtc("list", "--boards").stdout), names)
        self.assertNotIn("icestick", self.ccdtc("list").stdout)

    def test_a_tcd1304_builds_for_each_board(self):
        for board, (names, pins) in list(BOARDS.items())[: 1 if SANITIZED else None]:
            with self.subTest(board):
                button = "place !rst = BTN_N;" if board == "icebreaker" else ""
                self.write(
                    "cam.ccd",
                    f"""include "tcd1304.ccd"; include "boards/{board}.ccd";
                    board {{ place fM, SH, ICG = {names}; {button}
                             fix run, trigger = 1; fix mode = shutter; }}""",
                )
                stdout = self.ccdtc("bitstream", "cam.ccd", "-o", "out", "-Werror").stdout

                # A period of 20.83 ns loses 2.5 % to an UltraPlus's jitter, and 225 ps to an HX's.
                self.assertIn("(49.23 MHz" if "up5k" in stdout else "(48.52 MHz", stdout)
                pcf = (self.dir / "out/tcd1304.pcf").read_text()
                self.assertEqual(re.findall(r"set_io \w+ (\w+)\n", pcf), pins)
                self.assertEqual("set_io -pullup yes rst 10\n" in pcf, bool(button))
                self.assertIn(
                    "SB_PLL40_PAD" if board == "icebreaker" else "SB_PLL40_CORE",
                    (self.dir / "out/tcd1304_netlist.v").read_text(),
                )

    def test_every_name_is_on_a_pin_of_the_package(self):
        for board in BOARDS:
            include = f'include "boards/{board}.ccd";'
            path = re.search(
                r"(\S+):\d+:\d+: note: its pins", self.plan(small_camera("place H = Z;") + include)
            )[1]
            with open(path) as file:
                lists = re.findall(r"(?m)^ *name [^=]*=([^;]*);", file.read())
            pins = sorted(set(re.findall(r"\w+", " ".join(lists))))
            self.assertGreater(len(pins), 30)
            for some in (pins[:60], pins[-60:]):  # a description has at most 64 inputs
                places = "".join(f"place i{pin} = {pin};" for pin in some)
                inputs = "".join(f"input i{pin};" for pin in some)
                camera = small_camera(places + "oscillator = 48 MHz; place clk = internal;")
                stderr = self.plan(camera + inputs + include, "-Wno-unused-input")
                self.assertIn("the sensor's pin H is not placed", stderr)
                self.assertNotIn("has no I/O pin", stderr)

    def test_mistakes_in_the_board_section(self):
        for entries, message in {
            "place H = P1A11;": r"does not bring out a pin P1A11(.|\n)*did you mean 'P1A1'",
            "place H = 15;": "does not bring out a pin 15",
            "place H = BTN_N;": "the output H cannot be on package pin 10, which the board drives",
            "place H, s = P2_7, LED1;": "package pin 26 is used twice",
            "part = hx8k;": "the pinout already gives the part",
            "place clk = internal;": "its frequency is not known",
        }.items():
            with self.subTest(entries):
                stderr = self.plan(small_camera(entries) + ICEBREAKER)
                self.assertRegex(stderr, r"cam\.ccd:3:\d+: error: .*" + message)

    def test_a_pinout_of_your_own(self):
        pinout = "pinout { part = hx1k; package = tq144; oscillator = 12 MHz; clk = 21; ENTRY }"
        camera = small_camera("fix run = 1; place H = A;") + pinout
        stderr = self.plan(camera.replace("ENTRY", "name A = 1;"), status=ACCEPTED)
        self.assertNotIn("cam.ccd", stderr)
        for entry, message in {
            "name A, B = 1;": "lists 1 package pin for 2 names",
            "name A = 1; name A = 2;": "given twice",
            'name A = "1; exec";': "may contain only letters",
            "name A = 1; driven = B;": "does not bring out a pin B",
        }.items():
            self.assertIn(message, self.plan(camera.replace("ENTRY", entry)))
