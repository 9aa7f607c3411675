"""Kinds of register that the five Kodak sensors lack: 3 and 4 phases, fields, and a linear one."""

from pictures import ImageCase, added, binned, defines, noise

WIDTH, HEIGHT = 6, 4
SCENE = noise(WIDTH, HEIGHT, below=10000)

# Each string lists the phases that are high, state by state, for one step forwards.
THREE = "12 2 23 3 31 1"
CYCLES = {
    "three phases that overlap": (3, THREE),
    "three that hand over at once": (3, "2 3 1"),
    "three with two at rest": (3, "2 23 3 31 1 12"),
    "three that rest all low": (3, "1 12 2 23 3 31 1 -"),
    "four, two at a time": (4, "23 34 41 12"),
    "four that overlap": (4, "123 23 234 34 341 41 412 12"),
    "four, one at a time": (4, "2 3 4 1"),
}


def backwards(cycle):
    *states, rest = cycle.split()
    return " ".join([*reversed(states), rest])


def wave(name, register, count, cycle):
    steps = ""
    for state in cycle.split():
        levels = ("high" if str(i) in state else "low" for i in range(1, count + 1))
        steps += ", ".join(f"{register}{i} = {level}" for i, level in enumerate(levels, 1))
        steps += "; wait 1 tick; "
    return f"wave {name} {{ {steps}}}"


def camera(count, cycle, readout, *, vertical=None, horizontal=None, output="", register=""):
    """A full-frame sensor with one output, whose registers both have these phases."""
    names = {r: ", ".join(f"{r}{i}" for i in range(1, count + 1)) for r in "VH"}
    at_rest = [f"initial {r}{i} = high;" for r in "VH" for i in cycle.split()[-1].strip("-")]
    return f"""
        device phases; tick 1 MHz;
        signal {names["V"]}, {names["H"]}, R, SW, DG, light, frame, line, strobe;
        {" ".join(at_rest)}
        {wave("shift", "V", count, vertical or cycle)}
        {wave("step", "H", count, horizontal or cycle)}
        wave reset {{ R = high; wait 1 tick; R = low; wait 1 tick; }}
        wave take {{ strobe = high; wait 1 tick; strobe = low; wait 1 tick; }}
        wave pixels(count) {{
            line = high; repeat count {{ reset; step; take; }} line = low; wait 1 tick;
        }}
        mode read {{
            light = high; wait 5 ticks; light = low, frame = high; {readout} frame = low; reset;
        }}
        structure {{
            rows {{ active = {HEIGHT}; }}
            columns {{ active = {WIDTH}; }}
            shutter = light;
            vertical {{ phases = {names["V"]}; }}
            horizontal {{ phases = {names["H"]}; {register} }}
            output {{ reset = R; sample = fall(strobe); active = true; {output} }}
            grabber {{ frame = frame; line = line; }}
        }}"""


PLAIN = f"repeat {HEIGHT} {{ shift; pixels({WIDTH}); }}"
NOTHING = [[0] * WIDTH] * HEIGHT
ALL_EMPTY = "line 1 (and 3 later lines) is empty: no charge from the active area reached it"


class Phases(ImageCase):
    def read(self, *args, **options):
        return self.shoot(self.write("camera.ccd", camera(*args, **options)), "read", SCENE)

    def test_forwards(self):
        for name, (count, cycle) in CYCLES.items():
            with self.subTest(name):
                self.assertPicture(self.read(count, cycle, PLAIN), SCENE)
                self.assertFaults()

    def test_the_order_of_the_phases_sets_the_direction(self):
        for name, (count, cycle) in CYCLES.items():
            with self.subTest(name):
                self.assertPicture(
                    self.read(count, cycle, PLAIN, horizontal=backwards(cycle)), NOTHING
                )
                self.assertFaults(
                    ALL_EMPTY,
                    "24 active pixels were clocked the wrong way, off the end of the register that "
                    "has no output",
                )
                self.read(count, cycle, PLAIN, vertical=backwards(cycle))
                self.assertFaults(
                    ALL_EMPTY,
                    "4 active rows were clocked the wrong way, off the far edge of the array",
                )

    def test_a_step_back_loses_only_what_leaves_the_array(self):
        text = camera(3, THREE, "back; shift; " + PLAIN) + wave("back", "V", 3, backwards(THREE))
        picture = self.shoot(self.write("camera.ccd", text), "read", SCENE)
        self.assertPicture(picture, SCENE[:3] + [[0] * WIDTH])

    def test_rocking_within_a_cell_moves_nothing(self):
        self.assertPicture(self.read(3, THREE, PLAIN, vertical="12 2 12 1 " + THREE), SCENE)
        self.assertFaults()

    def test_phases_that_leave_no_way_to_go(self):
        cases = [(3, THREE, "12 123 23 3 31 1", 4), (4, "23 34 41 12", "34 12", 4)]
        for count, cycle, vertical, times in cases:
            self.read(count, cycle, PLAIN, vertical=vertical)
            self.assertEqual(
                self.account["faults"][0]["message"],
                "the levels of the vertical phases gave the charge no single direction to move in; "
                f"this happened {times} times",
            )

    def test_binning_on_the_summing_gate(self):
        pixel = "SW = high; repeat 3 { step; reset; } SW = low; take;"
        lines = f"shift; shift; line = high; repeat 2 {{ {pixel} }} line = low; wait 1 tick;"
        picture = self.read(3, THREE, f"repeat 2 {{ {lines} }}", output="summing_gate = SW;")
        self.assertPicture(picture, binned(SCENE, 3, 2))
        self.assertEqual(self.account["binning"], [3, 2])
        self.assertFaults()

    def test_binning_on_the_node(self):
        lines = "shift; line = high; repeat 3 { reset; step; step; take; } line = low;"
        self.assertPicture(self.read(3, THREE, f"repeat 4 {{ {lines} }}"), binned(SCENE, 2, 1))
        self.assertFaults()

    def test_a_region_of_interest_is_no_fault(self):
        skip = "repeat 1 { reset; step; }"
        dump = "shift; DG = high; wait 1 tick; DG = low;"
        line = f"shift; {skip} pixels(3); {skip} {skip}"
        picture = self.read(3, THREE, f"{dump} {line} {line} {dump}", register="dump = DG;")
        self.assertPicture(picture, [row[1:4] for row in SCENE[1:3]])
        self.assertFaults()
        self.assertEqual(
            self.account["facts"],
            [
                "window: 2 of the 4 active rows, from 2 to 3",
                "window: 3 of the 6 active columns, from 2 to 4",
                "skipped: 18 active pixels were clocked out around the picture",
            ],
        )

    def test_a_picture_has_limits(self):
        self.write("camera.ccd", camera(3, THREE, "shift; pixels(65536);"))
        done = self.ccdtc("image", "camera.ccd", "-o", "out.png", status=1)
        self.assertIn("the picture would exceed the limit of 65535 pixels a side", done.stderr)


INTERLACED = """
    device interlaced; tick 1 MHz;
    const both = false;
    signal V1, V2, H1, H2, even, odd, second, line, strobe;
    initial V2 = low;  tie V1 = !V2;  tie H1 = !H2;
    wave shift { V2 = high; wait 1 tick; V2 = low; wait 1 tick; }
    wave pixel { H2 = high; wait 1 tick; H2 = low, strobe = high; wait 1 tick; strobe = low; }
    wave field { repeat 2 { shift; shift; line = high; repeat 6 { pixel; } line = low; } }
    mode read {
        even = high, odd = both ? high : low;  wait 1 tick;  even = low, odd = low;  field;
        second = high, odd = high;             wait 1 tick;  odd = low;              field;
        second = low;
    }
    structure {
        rows { active = 4; }
        columns { active = 6; }
        photodiodes { transfer even = even; transfer odd = odd; }
        vertical { phases = V1, V2; }
        horizontal { phases = H1, H2; }
        output { sample = fall(strobe); active = true; }
        grabber { line = line; second_field = second; }
    }"""

LINEAR = """
    device linear; tick 1 MHz;
    signal M, SH, ICG, line, strobe, lit;
    initial ICG = high;
    wave clock { M = high; wait 1 tick; M = low; wait 1 tick; }
    wave pixel { repeat 4 { clock; } strobe = high; wait 1 tick; strobe = low; }
    mode read {
        clock;
        SH = high; wait 2 ticks; SH = low; wait 7 ticks;
        ICG = low, SH = high; repeat 3 { clock; } SH = low; wait 1 tick; ICG = high;
        wait 1 tick;
        line = high; repeat 3 { pixel; } lit = high; repeat 6 { pixel; } lit = low, line = low;
    }
    structure {
        rows { active = 1; }
        columns { dummy = 2; dark = 1; active = 6; }
        photodiodes { transfer = SH && !ICG; drain = SH && ICG; }
        horizontal { step = rise(M) while ICG; divide = 4; }
        output { sample = fall(strobe); active = lit; }
        grabber { line = line; }
    }"""


class Photodiodes(ImageCase):
    def test_each_field_empties_its_own_rows(self):
        self.write("camera.ccd", INTERLACED)
        self.assertPicture(self.shoot("camera.ccd", "read", SCENE), SCENE)
        self.assertFaults()
        picture = self.shoot("camera.ccd", "read", SCENE, *defines(both="true"))
        self.assertPicture(picture, [added(*SCENE[:2]), SCENE[1], added(*SCENE[2:]), SCENE[3]])

    def test_raw_leaves_the_fields_apart(self):
        picture = self.shoot(self.write("camera.ccd", INTERLACED), "read", SCENE, "--raw")
        self.assertPicture(picture, SCENE[::2] + SCENE[1::2])

    def test_a_linear_sensor_with_a_counter_on_the_chip(self):
        self.write("camera.ccd", LINEAR)
        self.assertPicture(self.shoot("camera.ccd", "read", SCENE[:1]), SCENE[:1])
        self.assertEqual(self.account["exposure"], 13e-6)
        self.assertFaults()
