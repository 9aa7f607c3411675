"""The rules over an inexact clock, against hand calculations.

A tick is 15 s. A tolerance of 25 % takes it to between 12 s and 20 s. With DDR outputs and no
tolerance, an odd tick starts up to 3 s early or late.
"""

import re

from harness import SOURCE, Case, thinned
from proving import Proving, board_text

TOLERANT, DDR, BOTH = board_text(25), board_text(is_ddr=True), board_text(25, True)


class Clocked(Proving):
    head = "device d; tick 15 s; signal A, B, C; idle { wait 20 ticks; }\n"

    def assertOnlyWith(self, board, text):
        """The rule fails on this board, and passes with an exact clock."""
        self.assertStatus(text + board, "fail")
        self.assertStatus(text + board_text(), "pass")


def pulses(high, low):
    return (f"mode m {{ repeat 9 {{ A = high; wait {high} ticks; A = low; wait {low} ticks; }} }}")


def follows(ticks):
    """B's pulse is so many ticks behind A's."""
    return f"""mode m {{ A = high; wait {ticks} ticks; B = high; wait 10 ticks;
        A = low; wait {ticks} ticks; B = low; wait 20 ticks; }}"""


class Times(Clocked):
    def test_the_tolerance_scales_every_time(self):
        self.assertSpan(pulses(3, 4) + TOLERANT, "width(A)", 36, 60)
        self.assertSpan(pulses(3, 4) + TOLERANT, "period(rise(A))", 84, None)
        self.assertSpan(follows(2) + TOLERANT, "delay(rise(A), rise(B))", 24, 40)
        self.assertSpan(follows(2) + TOLERANT, "skew(rise(B), rise(A))", -40, -24)

    def test_the_duty_cycle_error_moves_only_odd_times(self):
        self.assertSpan(pulses(3, 4) + DDR, "width(A)", 42, 48)
        self.assertSpan(pulses(4, 3) + DDR, "width(A)", 60, 60)
        self.assertSpan(pulses(3, 3) + DDR, "period(rise(A))", 90, None)
        together = "mode m { A = high, B = high; wait 1 tick; A = low, B = low; wait 2 ticks; }"
        self.assertSpan(together + DDR, "delay(rise(A), rise(B))", 0, 0)

    def test_both_errors_add(self):
        """The duty-cycle error is a fifth of the longest tick."""
        self.assertSpan(pulses(3, 4) + BOTH, "width(A)", 36 - 4, 60 + 4)

    def test_the_ends_of_a_bound(self):
        self.assertBounds(pulses(3, 4) + TOLERANT, "width(A)",
                          ["in 36 s .. 60 s"], [">= 36.1 s", "<= 59.9 s", "== 45 s"])
        self.assertBounds(pulses(3, 4) + DDR, "width(A)",
                          ["in 42 s .. 48 s"], [">= 42.1 s", "<= 47.9 s"])
        self.assertBounds(pulses(4, 3) + DDR, "width(A)", ["== 60 s"], [">= 60.1 s"])

    def test_each_value_of_a_param_has_its_own_parity(self):
        text = """param n = 2 in 2 .. 5;
            mode m { A = high; repeat n { wait 1 tick; } A = low; wait 1 tick; }""" + DDR
        self.assertSpan(text, "width(A)", 30, 78)

    def test_a_gap_in_a_bound(self):
        text = """param n = 0 in 0 .. 1;
            mode m { A = high; wait 1 tick; repeat n { wait 9 ticks; } A = low; wait 1 tick; }"""
        self.assertBounds(text + TOLERANT, "width(A)", ["in .. 20 s, 120 s .."],
                          ["in .. 19 s, 120 s ..", "in .. 20 s, 121 s .."])
        self.assertBounds(text + DDR, "width(A)", ["in .. 18 s, 150 s .."],
                          ["in .. 17 s, 150 s .."])

    def test_counts_and_constants_stay(self):
        self.assertSpan(follows(1) + BOTH, "count(rise(A), rise(B))", 1, 1)
        self.assertSpan(follows(1) + BOTH, "3 ticks", 45, 45)

    def test_the_margin(self):
        rule = self.outcomes(pulses(3, 4) + TOLERANT + "limit r: width(A) in 30 s .. 62 s;")["m"]
        self.assertEqual((rule["margin"], rule["default_min"]), (2, 36))

    def test_a_time_that_the_while_cuts_short(self):
        text = follows(2) + "rating r: delay(rise(B), rise(C)) <= %d s while A;"
        self.assertStatus(text % 199 + TOLERANT, "fail")
        for sound in text % 199, text % 200 + TOLERANT:
            self.assertEqual(self.faults(sound, "-Wno-unused-rule", status=0), [])

    def test_a_width_from_reset(self):
        text = "initial A = high; startup { wait 3 ticks; A = low; wait 1 tick; }"
        text += pulses(1, 1) + DDR
        self.assertStatus(text + "limit r: width(A) <= 47 s;", "fail", "startup")
        self.assertEqual(self.faults(text + "limit r: width(A) <= 48 s;", status=0), [])

    def test_the_duty_cycle_error_decides_an_odd_tie_between_two_edges(self):
        text = """mode m { B = high; wait 1 tick; B = low; wait %d ticks;
            A = high; wait %d ticks; B = high, A = low; wait 1 tick; B = low; wait 20 ticks; }
            limit r: skew(rise(A), rise(B)) >= 0 s;"""
        for drivers in "", "driver A { delay = 1 s; }":
            self.assertOnlyWith(DDR, text % (2, 3) + drivers)
            self.assertStatus(text % (3, 4) + drivers + DDR, "pass")
        self.assertStatus(text % (2, 3) + "driver A { delay = 3 s; }" + DDR, "pass")

    def test_exact_clock_leaves_the_errors_out_of_one_rule(self):
        text = pulses(3, 4) + BOTH + "driver A { delay = 7 s; }"
        self.assertSpan(text, "exact_clock(width([A, A || B && C]))", 45, 45)
        self.assertBounds(text, "exact_clock(width(A))", ["== 3 ticks"], ["== 4 ticks"])
        self.assertSpan(text + "measure first: exact_clock(width(A));", "width(A)", 32, 64)

    def test_exact_clock_takes_a_whole_subject(self):
        for subject, message in [
            ("exact_clock()", "expected exact_clock(what the rule measures)"),
            ("exact_clock(width(A), width(B))", "expected exact_clock(what the rule measures)"),
            ("[width(B), exact_clock(width(A))]", "must be all that its rule measures"),
        ]:
            self.write("d.ccd", self.head + pulses(1, 1) + f"measure r: {subject};")
            self.assertIn(message, self.ccdtc("check", "d.ccd", status=1).stderr)


class Drivers(Clocked):
    ORDER = "limit r: always(A, rise(B));"

    def test_delays_do_not_scale(self):
        text = follows(2) + "driver B { delay = 100 s +- 1 s; }"
        self.assertSpan(text + TOLERANT, "delay(rise(A), rise(B))", 24 + 99, 40 + 101)

    def test_a_fast_clock_swaps_edges(self):
        text = follows(2) + self.ORDER + "driver A { delay = %s s; }"
        self.assertOnlyWith(TOLERANT, text % 24)
        self.assertStatus(text % 23.9 + TOLERANT, "pass")

    def test_the_duty_cycle_error_swaps_only_edges_an_odd_time_apart(self):
        text = self.ORDER + "driver A { delay = %s s; }"
        self.assertOnlyWith(DDR, follows(1) + text % 12)
        self.assertStatus(follows(1) + text % 11.9 + DDR, "pass")
        self.assertStatus(follows(2) + text % 29.9 + DDR, "pass")

    def test_edges_may_swap_in_some_iterations_and_not_in_others(self):
        """An iteration is 7 ticks, so A and B overlap in every second one."""
        text = """driver A { delay = 15 s; }
            mode m { C = high; repeat 4 { A = high; wait 2 ticks; A = low; wait 1 tick;
                                          B = high; wait 2 ticks; B = low; wait 2 ticks; }
                     C = low; wait 1 tick; C = high; wait 1 tick; C = low; wait 1 tick; }"""
        self.assertBounds(text + DDR, "count(rise(A && B), rise(C))", ["<= 4"], ["in 0, 4"])
        self.assertBounds(text + DDR, "width(A && B)", ["in 0 s .. 3 s"], ["<= 2.9 s"])

    def test_a_time_exists_only_at_the_clocks_that_bring_it_about(self):
        """A and B overlap while a tick is under 16 s, and C follows 10 ticks later."""
        text = """driver A { delay = 16 s; }
            mode m { A = high; wait 4 ticks; A = low; wait 1 tick; B = high; wait 10 ticks;
                     C = high, B = low; wait 1 tick; C = low; wait 1 tick; }""" + TOLERANT
        self.assertBounds(text, "delay(rise(A && B), rise(C))",
                          ["in 120 s .. 160 s"], ["<= 159 s", ">= 121 s"])

    def test_except_skew(self):
        text = """driver A { delay = 20 s; } limit r: always(!(A && B)) except skew for %s s;
            mode m { A = high; wait 4 ticks; A = low; wait 1 tick;
                     B = high; wait 4 ticks; B = low; wait 4 ticks; }"""
        for board, overlap in (TOLERANT, 8), (DDR, 8), (BOTH, 12):
            self.assertOnlyWith(board, text % (overlap - 0.1))
            self.assertStatus(text % overlap + board, "pass")

    def test_a_long_delay_beside_a_fast_clock(self):
        """A's fall is late by 1000 of the shortest ticks, and B starts 998 or 1000 ticks later."""
        text = """driver A { delay = 12000 s; } limit r: always(!(A && B));
            mode m { A = high; wait 1 tick; A = low;
                     repeat %d { C = high; wait 1 tick; C = low; wait 1 tick; }
                     repeat 50 { B = high; wait 1 tick; B = low; wait 1 tick; }
                     wait 2000 ticks; }"""
        self.assertOnlyWith(TOLERANT, text % 499)
        self.assertStatus(text % 500 + TOLERANT, "pass")


class Voltages(Clocked):
    head = """device d; tick 15 s; idle { wait 20 ticks; }
        pin A { low = 0 V; high = 10 V; } pin B { low = 0 V; high = 10 V; }
        """

    def test_an_exception(self):
        text = pulses(3, 4) + "rating r: A <= 5 V except .. 10 V for %s s;"
        for board, longest in (TOLERANT, 60), (DDR, 48):
            self.assertOnlyWith(board, text % (longest - 0.1))
            self.assertStatus(text % longest + board, "pass")

    def test_an_exception_along_ramps(self):
        """Each ramp of 10 s is above 2 V for 3 s on the outer side of its middle."""
        text = pulses(3, 4) + """driver A { rise = 8 s; fall = 8 s; }
            rating r: A <= 2 V except .. 10 V for %s s;"""
        self.assertOnlyWith(TOLERANT, text % 65.9)
        self.assertStatus(text % 66 + TOLERANT, "pass")

    def test_ramps_that_overlap(self):
        """Both pins rise by 1 V in 10 s, and B starts 3 ticks behind."""
        text = follows(3) + """driver A, B { rise = 80 s; fall = 80 s; }
            rating r: A - B <= %s V;"""
        for board, highest in (TOLERANT, 6), (DDR, 4.8):
            self.assertOnlyWith(board, text % (highest - 0.01))
            self.assertStatus(text % highest + board, "pass")

    def test_a_crossover(self):
        """The ramps move 1 V in 10 s, so they cross 1 V higher for each 20 s of skew."""
        text = """initial B = high; driver A, B { rise = 80 s; fall = 80 s; }
            mode m { A = high; wait 1 tick; B = low; wait 20 ticks;
                     A = low, B = high; wait 20 ticks; }"""
        self.assertSpan(text + TOLERANT, "crossover(A, B)", 5.6, 6)
        self.assertSpan(text + DDR, "crossover(A, B)", 5.6, 5.9)

    def test_a_pulse_that_is_too_short(self):
        text = self.head + pulses(3, 8) + "driver A { rise = %s s; fall = %s s; }"
        for board, edge, words in [(TOLERANT, 28.8, "36 s, with the clock 25 % fast"),
                                   (DDR, 33.6, "42 s, with a duty-cycle error of 3 s")]:
            self.ccdtc("check", self.write("d.ccd", text % (edge, edge) + board))
            self.write("d.ccd", text % (edge + 0.1, edge) + board)
            printed = self.ccdtc("check", "d.ccd", status=1).stderr
            self.assertIn(f"A is high for only {words}, which is too short", printed)
            self.assertIn("help: make this wait at least 60 s (4 ticks)", printed)

    def test_an_excursion_that_a_reset_lengthens(self):
        """B is high without A for 2 ticks in a run, and then for 7 s more in a reset."""
        text = """driver B { delay = 7 s; } rating r: B - A <= 5 V except .. 10 V for %s s;
            mode m { B = high; wait 2 ticks; A = high; wait 9 ticks; B = low; wait 9 ticks;
                     A = low; wait 9 ticks; }"""
        self.assertEqual(self.faults(text % 39.9, status=0), [])
        self.assertEqual(self.faults(text % 40 + TOLERANT, status=0), [])
        (warning,) = self.faults(text % 39.9 + TOLERANT, status=0)
        self.assertIn("for 40 s during a reset", warning["message"])


class Messages(Clocked):
    def test_the_tolerance(self):
        text = "mode m { A = high; @wait 3 ticks; A = low; wait 1 tick; }"
        self.assertFault(
            text + TOLERANT + "limit r: width(A) >= 45 s;",
            "A holds for 36 s, with the clock 25 % fast; needs at least 45 s",
            "d.ccd:3:43: note: the proof allows for a clock that is up to 25 % fast or slow",
            "help: to allow for the clock, change this time from 45 s to at least 60 s (4 ticks)")
        self.assertFault(
            text + board_text(0.005) + "limit r: width(A) <= 45 s;",
            "A holds for 45.0023 s, with the clock 50 ppm slow; needs at most 45 s")

    def test_a_fault_that_an_exact_clock_has_too(self):
        self.assertFault(
            "mode m { A = high; @wait 3 ticks; A = low; wait 1 tick; }" + TOLERANT
            + "limit r: width(A) >= 60 s;",
            "A holds for 36 s, with the clock 25 % fast; needs at least 60 s",
            "help: make this wait at least 75 s (5 ticks)")

    def test_delays_and_both_errors(self):
        self.assertFault(
            "mode m { A = high; @wait 3 ticks; B = high; wait 9 ticks; A = low, B = low; "
            "wait 9 ticks; } driver A { delay = 2 s; }" + BOTH
            + "limit r: delay(rise(A), rise(B)) >= 31 s;",
            "A rises 30 s before B rises, with a driver delay of 2 s on A, with the clock 25 % "
            "fast and a duty-cycle error of 4 s; needs at least 31 s")

    def test_a_clock_that_plays_no_part_is_not_named(self):
        (fault,) = self.faults(pulses(4, 3) + DDR + "limit r: width(A) >= 61 s;")
        self.assertEqual(fault["message"], "A holds for 60 s; needs at least 61 s")

    def test_the_witness_gives_its_tick(self):
        rule = self.outcomes(pulses(3, 4) + TOLERANT + "limit r: width(A) <= 45 s;")["m"]
        self.assertEqual((rule["witness"]["tick_seconds"], rule["witness"]["measured"]), (20, 60))

    def test_reports_state_the_errors(self):
        words = ("figures allow for a clock that is up to 25 % fast or slow, and for a duty-cycle "
                 "error of up to 4 s at the DDR outputs.")
        for board, tolerance, duty in (BOTH, 0.25, 4), ("", None, None):
            self.write("d.ccd", self.head + pulses(3, 4) + board)
            for form in "text", "html":
                report = self.ccdtc("report", "d.ccd", "--format", form).stdout
                self.assertEqual(words in report, bool(board))
            self.assertEqual(self.json("report", "d.ccd")["clock_error"],
                             {"tolerance": tolerance, "duty_seconds": duty})


class Boards(Case):
    """17 ticks are 88.54 ns, and the duty-cycle error is a tenth of two ticks, or 1.04 ns."""

    TEXT = """device d; tick 192 MHz; signal A;
        mode m { repeat 9 { A = high; wait 17 ticks; A = low; wait 16 ticks; } }
        limit r: width(A) >= 88.4 ns;
        board { part = "%s"; package = "ct256"; oscillator = 12 MHz %s; gear = %d; }"""

    def passes(self, board, *command):
        result = self.ccdtc(command[0], self.write("d.ccd", self.TEXT % board), *command[1:],
                            status=None)
        return "[r]" not in result.stderr

    def test_check_and_report_use_the_boards_gear(self):
        for command in "check", "report":
            self.assertTrue(self.passes(("hx8k", "", 1), command))
            self.assertFalse(self.passes(("hx8k", "", 2), command))

    def test_the_gear_that_is_built_wins(self):
        for command in "build", "bitstream":
            self.assertTrue(self.passes(("hx8k", "", 2), command, "-o", "out", "--gear", "1"))
            self.assertFalse(self.passes(("hx8k", "", 1), command, "-o", "out", "--gear", "4"))

    def test_build_does_not_take_the_boards_gear(self):
        self.assertTrue(self.passes(("hx8k", "", 2), "build", "-o", "out"))
        self.assertFalse(self.passes(("hx8k", "", 2), "bitstream", "-o", "out"))

    def test_an_unknown_part_has_the_tolerance_of_its_oscillator(self):
        self.assertTrue(self.passes(("other", "+- 0.1 %", 2), "check"))
        self.assertFalse(self.passes(("other", "+- 0.2 %", 2), "check"))

    def test_a_duty_cycle_error_of_a_whole_tick_is_refused(self):
        self.write("d.ccd", self.TEXT % ("hx8k", "+- 90 %", 2))
        self.assertIn("can take up a whole tick", self.ccdtc("check", "d.ccd", status=1).stderr)

    def test_the_internal_oscillator_needs_a_longer_integration(self):
        self.write("d.ccd", """include "tcd1304.ccd";
            board { part = "up5k"; package = "sg48"; oscillator = 48 MHz;
                    place clk = "internal"; }""")
        printed = self.ccdtc("check", "d.ccd", status=1).stderr
        self.assertIn("8.33333 us, with the clock 20 % fast; needs at least 10 us", printed)
        self.assertIn("change this time from 10 us to at least 12 us", printed)
        self.ccdtc("check", "d.ccd", "-Werror", "-D", "tINT=12us")

    def test_a_simulation_and_a_capture_have_exact_ticks(self):
        """The rule `near` is met by exact ticks, with no margin."""
        text = self.TEXT % ("hx8k", "+- 0.1 %", 1) + "advice near: width(A) >= 17 ticks;"
        self.write("d.ccd", text)
        printed = self.ccdtc("sim", "d.ccd", "--simulator", "icarus", "--frames", "--vcd", "d.vcd")
        self.assertEqual(printed.stderr.count("[near]"), 1)
        self.assertIn("2 of 2 rules measured", printed.stdout)
        self.ccdtc("verify", "d.ccd", "d.vcd", "-Werror")


class Cameras(Case):
    """Each example has times at the very limit of its datasheet, which docs/clock.md mends."""

    def camera(self, sensor, board, more=""):
        text = (SOURCE / "examples" / f"{sensor}-camera.ccd").read_text(encoding="utf-8")
        return self.write("d.ccd", re.sub(r"(oscillator = \d+ MHz)", rf"\1{board}", text) + more)

    def test_each_passes_with_a_crystal_after_the_documented_changes(self):
        page = (SOURCE / "docs" / "clock.md").read_text(encoding="utf-8")
        rows = re.findall(r"^\| `(.*)-camera.ccd` \| `(.*)` \|$", page, re.MULTILINE)
        self.assertEqual(len(rows), 5)
        for sensor, changes in thinned(rows, 5):
            with self.subTest(sensor):
                self.ccdtc("check", self.camera(sensor, " +- 100 ppm"), status=1)
                self.ccdtc("check", "-Werror", self.camera(sensor, " +- 100 ppm", changes))

    def test_each_passes_with_ddr_outputs(self):
        for path in thinned(sorted((SOURCE / "examples").glob("*-camera.ccd")), 5):
            with self.subTest(path.name):
                text = re.sub(r"gear = \d;", "", path.read_text(encoding="utf-8"))
                self.write("d.ccd", text.replace("board {", "board { gear = 2;"))
                self.ccdtc("check", "-Werror", "d.ccd")
