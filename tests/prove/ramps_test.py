"""Ratings along the drivers' ramps, pulses that are too short for them, and the jump of a reset.

A rise of 8 s is a whole ramp of 10 s, so a pin that swings by 10 V then moves by 1 V a second.
"""

from proving import Proving

PINS = """device d; tick 1 s;
pin A { low = 0 V; high = 10 V; } pin B { low = 0 V; high = 10 V; } signal W;
"""
TOGETHER = "tie B = A; mode m { A = high; wait 40 s; A = low; wait 40 s; }"
CROSSING = TOGETHER.replace("B = A", "B = !A")
NESTED = """mode m {
    A = high; wait 20 s; B = high; wait 20 s; B = low; wait 20 s; A = low; wait 20 s;
}"""
THREE = "pin V { low = 0 V; mid = 10 V; high = 30 V; }"
SLOW = "rise = 8 s; fall = 8 s;"


class Ramped(Proving):
    head = PINS

    def assertRatings(self, text, subject, passing, failing):
        for status, bounds in (("pass", passing), ("fail", failing)):
            for bound in bounds:
                self.assertStatus(f"{text}\nrating r: {subject} {bound};", status)

    def assertRange(self, text, subject, low, high):
        rule = self.outcomes(f"{text}\nrating r: {subject} in -99 V .. 99 V;")["m"]
        self.assertEqual((rule["min"], rule["max"]), (low, high))

    def messages(self, text, *args):
        result = self.json("check", self.write("d.ccd", self.head + text), *args, status=None)
        return [d["message"] for d in result["diagnostics"]]


class Values(Ramped):
    def test_a_long_list_gets_the_range_of_all_combinations(self):
        text = TOGETHER + f"driver A, B {{ {SLOW} }}"
        self.assertRange(text, "[A, A, A, A] - B", 0, 0)
        self.assertRange(text, "[A, A, A, A, A] - B", -10, 10)
        self.assertRatings(text, "[A, A, A, A, A] - B", ["in -1 V .. 1 V"], [">= 1 V"])

    def test_unequal_ramps_part_in_transit(self):
        """B's ramp of 2 s ends 1 s after the middle, when A is at 6 V."""
        text = TOGETHER + f"driver A {{ {SLOW} }} driver B {{ rise = 1.6 s; fall = 1.6 s; }}"
        self.assertRange(text, "A - B", -4, 4)
        self.assertRatings(text, "abs(A - B)", ["in 0 V .. 4 V"], ["<= 3.9 V", ">= 0.1 V"])

    def test_a_step_against_a_ramp_is_explained(self):
        self.assertFault(
            "tie B = A; mode m { @A = high; wait 40 s; A = low; wait 40 s; }"
            "driver B { rise = 8 s; } rating r: A - B <= 4 V;",
            "A - B is 5 V with A high and B 50 % of the way from low to high; rated at most 4 V",
            "note: the ramps of B's driver are given here",
        )

    def test_equal_ramps_are_only_as_far_apart_as_their_skew_takes_them(self):
        text = TOGETHER + f"driver A {{ {SLOW} }} driver B {{ {SLOW} delay = 0.001 s; }}"
        self.assertRange(text, "A - B", -0.001, 0.001)
        self.assertRatings(text, "A - B", ["in -1 mV .. 1 mV"], ["<= 0.9 mV"])

    def test_tolerances_vary_apart_unless_they_share_a_const(self):
        """Ramps of 5 s and 15 s: the first ends when the second is at 6.67 V."""
        text = TOGETHER + "driver A, B { rise = 8 s +- 4 s; fall = 8 s; }"
        self.assertRatings(text, "A - B", ["<= 3.34 V"], ["<= 3.33 V"])
        text = TOGETHER + "const edge = 8 s +- 4 s; driver A, B { rise = edge; fall = edge; }"
        self.assertRange(text, "A - B", 0, 0)

    def test_min_and_max_bend_where_the_ramps_cross(self):
        text = CROSSING + f"driver A, B {{ {SLOW} }}"
        self.assertRange(text, "min(A, B)", 0, 5)
        self.assertRange(text, "2 * max(A, B) - min(A, B)", 5, 20)

    def test_a_ramp_crosses_the_gap_of_a_bound(self):
        gap = "in -1 V .. 1 V, 9 V .. 11 V"
        self.assertRatings(TOGETHER + "driver A { delay = 1 s; }", "A", [gap], [])
        text = TOGETHER + "driver A { rise = 1 s; }"
        self.assertRatings(text, "A", ["in 0 V .. 5 V, 5 V .. 10 V"], [gap])
        self.assertStatus(f"{text} limit r: A {gap};", "pass")

    def test_a_while_cuts_a_ramp_unless_the_ramp_is_its_own(self):
        text = f"""driver A {{ {SLOW} }} mode m {{
            W = high; wait 20 s; W = low; wait 2 s; A = high; wait 20 s; A = low; wait 20 s;
        }}"""
        self.assertRatings(text, "A", ["<= 3 V while W", "<= 0 V while !A"], ["<= 2.9 V while W"])

    def test_an_internal_pin_steps_at_the_middle_of_its_source(self):
        text = TOGETHER + "internal pin X { low = 0 V; high = 10 V; } tie X = A;"
        self.assertRange(text + f"driver A {{ {SLOW} delay = 9 s; }}", "A - X", -5, 5)

    def test_three_pins_that_move_alike_cancel(self):
        text = TOGETHER + "pin C { low = 0 V; high = 10 V; } tie C = A;"
        self.assertRange(text + f"driver A, B, C {{ {SLOW} }}", "A + B - 2 * C", 0, 0)

    def test_a_param_can_bring_two_ramps_together(self):
        text = f"""param n = 20 in 3 .. 20; driver A, B {{ {SLOW} }} mode m {{
            A = high; wait 20 s; A = low; repeat n {{ wait 1 s; }} B = high; wait 20 s;
            B = low; wait 20 s;
        }} rating r: min(A, B) <= 9 V;"""
        rule = self.outcomes(text)["m"]
        self.assertEqual((rule["max"], rule["default_max"]), (3.5, 0))

    def test_corners_are_followed_along_the_ramps(self):
        text = """pin C { low = 0 V; high = 10 V in 9 V .. 12 V; } tie C = A;
            driver C { rise = 8 s; } rating r: C - A <= """
        self.assertEqual(self.faults(TOGETHER + text + "6 V;", "--corners", status=0), [])
        (fault,) = self.faults(TOGETHER + text + "5.5 V;", "--corners", status=0)
        self.assertIn("may reach 6 V with C 50 % of the way", fault["message"])

    def test_a_product_of_pins_is_not_taken_on_trust(self):
        rule = "rating r: A * B / 1 V <= 10 V;"
        self.assertStatus(CROSSING + rule, "pass")
        self.assertStatus(CROSSING + f"driver A, B {{ {SLOW} }}" + rule, "uncertain")

    def test_too_many_overlaps_are_not_taken_on_trust(self):
        names = "CDEF"
        levels = "low = 0 V +- 1 V; mid = 5 V +- 1 V; high = 9 V +- 1 V;"
        text = "".join(f"pin {name} {{ {levels} }} tie {name} = V;" for name in names) + THREE
        text += "driver C, D, E, F { rise = 8 s +- 50 %; fall = 9 s +- 50 %; }"
        text += "mode m { V = mid; wait 40 s; V = high; wait 40 s; V = low; wait 40 s; }"
        (fault,) = self.faults(text + "rating r: max(C, D, E, F) - min(C, D, E, F) <= 50 V;")
        self.assertIn("the edges of its pins can meet in too many ways", fault["message"])

    def test_sim_does_not_judge_steps_where_ramps_decide(self):
        """B's port is a tick behind A's, which is 10 V as steps and 1 V on the ramps."""
        text = f"""driver A, B {{ {SLOW} }} rating r: A - B in -1 V .. 1 V; mode m {{
            A = high; wait 1 s; B = high; wait 20 s; A = low; wait 1 s; B = low; wait 20 s;
        }}"""
        self.ccdtc("sim", self.write("d.ccd", PINS + text))


class Excursions(Ramped):
    def assertLongest(self, text, subject, lasting, seconds):
        excepted = f"{lasting} except -99 V .. 99 V for"
        self.assertRatings(text, subject, [f"{excepted} {seconds} s"],
                           [f"{excepted} {seconds - 0.01} s"])

    def test_ramps_lengthen_and_shorten_the_time_beyond_a_level(self):
        text = TOGETHER + "driver A { rise = 8 s; fall = 16 s; }"
        self.assertLongest(text, "A", "<= 2 V", 40 + 3 + 6)
        self.assertLongest(text, "A", "<= 9 V", 40 - 4 - 8)

    def test_each_edge_of_three_levels_has_its_own_share(self):
        """Above 15 V: from 2.5 s before the middle of mid to high, to the middle of the fall."""
        text = THREE + f"""driver V {{ {SLOW} }} mode m {{
            V = mid; wait 20 s; V = high; wait 20 s; V = low; wait 20 s;
            V = high; wait 21 s; V = low; wait 20 s;
        }}"""
        self.assertLongest(text, "V", "<= 15 V", 22.5)

    def test_two_pins(self):
        self.assertLongest(NESTED + f"driver A, B {{ {SLOW} }}", "A + B", "<= 12 V", 26)
        self.assertLongest(NESTED + f"driver A, B {{ {SLOW} }}", "A + B", "<= 19 V", 12)

    def test_an_excursion_that_only_the_ramps_make(self):
        self.assertLongest(TOGETHER + "driver B { rise = 8 s; }", "A - B", "<= 2 V", 3)

    def test_an_exception_may_adjoin_the_bound(self):
        text = TOGETHER + f"driver A {{ {SLOW} }}"
        self.assertRatings(text, "A", ["<= 5 V except 5 V .. 10 V for 40 s"],
                           ["<= 5 V except 6 V .. 10 V for 40 s"])

    def test_a_width_is_timed_between_the_middles(self):
        self.assertRatings(TOGETHER + f"driver A {{ {SLOW} }}", "width(A)", ["<= 40 s"],
                           ["<= 39 s"])


class Pulses(Ramped):
    def short(self, text):
        return [message for message in self.messages(text) if "too short" in message]

    def test_a_pulse_needs_half_of_each_ramp_at_its_slowest(self):
        text = "driver A { rise = 8 s; fall = 12 s +- 4 s; }"
        text += "mode m { A = high; wait %d s; A = low; wait 40 s; }"
        self.assertEqual(self.short(text % 15), [])
        self.assertEqual(self.short(text % 14), [
            "A is high for only 14 s, which is too short to reach that level; its driver needs 15 s"
        ])
        printed = self.ccdtc("check", "d.ccd", status=1).stderr
        self.assertIn("help: make this wait at least 15 s (15 ticks)", printed)

    def test_a_gap_between_frames_of_a_tied_pin(self):
        text = f"tie B = !A; driver B {{ {SLOW} }} idle {{ wait 20 s; }}"
        text += "mode m { A = high; wait 20 s; A = low; wait %d s; }"
        self.assertEqual(self.short(text % 10), [])
        self.assertIn("B is high for only 9 s", self.short(text % 9)[0])

    def test_a_signal_and_a_param(self):
        text = f"driver W {{ {SLOW} }} param n = 20 in %d .. 20;"
        text += "mode m { W = high; repeat n { wait 1 s; } W = low; wait 20 s; }"
        self.assertEqual(self.short(text % 10), [])
        self.assertIn("W is high for only 9 s", self.short(text % 9)[0])

    def test_a_middle_level_between_two_rises(self):
        text = THREE + "driver V { rise = 8 s; fall = 0.8 s; }"
        text += "mode m { V = mid; wait %d s; V = high; wait 6 s; V = low; wait 6 s; }"
        self.assertEqual(self.short(text % 10), [])
        self.assertIn("V is mid for only 9 s", self.short(text % 9)[0])


class Reset(Ramped):
    LATE = NESTED + "driver B { delay = 7 s; }"

    def in_reset(self, text):
        faults = self.faults(text, status=0)
        self.assertLessEqual({fault["severity"] for fault in faults}, {"warning"})
        return [fault["message"] for fault in faults]

    def test_the_faster_pin_is_at_its_initial_level_first(self):
        rule = "rating r: B - A <= 5 V;"
        self.assertEqual(self.in_reset(self.LATE + rule), [
            "B - A is 10 V with B high and A low during a reset; rated at most 5 V"
        ])
        self.assertEqual(self.faults(self.LATE + rule, "-Wno-reset-jump", status=0), [])
        self.assertEqual(self.in_reset(NESTED + "driver A { delay = 7 s; }" + rule), [])
        self.assertEqual(self.in_reset(NESTED + "driver A, B { delay = 7 s; }" + rule), [])
        self.assertTrue(self.in_reset(NESTED + "driver A, B { delay = 7 s +- 1 ms; }" + rule))

    def test_an_edge_that_is_still_inside_the_slower_driver(self):
        """At the sensor B is high only after A has gone low, but A's initial level is high."""
        text = "initial A = high; mode m { A = low; wait 9 s; B = high; wait 1 s; B = low;"
        text += "wait 20 s; A = high; wait 9 s; } rating r: A + B <= 10 V;"
        self.assertTrue(self.in_reset(text + "driver B { delay = 7 s; }"))
        self.assertEqual(self.in_reset(text + "driver A { delay = 7 s; }"), [])

    def test_ramps(self):
        text = NESTED + "driver A { fall = 1.6 s; } driver B { fall = 8 s; } rating r: B - A <= "
        self.assertEqual(self.in_reset(text + "4 V;"), [])
        self.assertIn("B - A is 4 V", self.in_reset(text + "3.9 V;")[0])

    def test_codes(self):
        text = THREE + """mode m { V = mid; wait 9 s; V = low; wait 9 s; } silence "code-glitch";
            rating r: V <= 10 V; driver V { code low = 0; code mid = %s; code high = %s; }"""
        self.assertEqual(self.in_reset(text % ("1", "3, 2")), [])
        self.assertIn("V is 30 V", self.in_reset(text % ("3, 1", "2"))[0])

    def test_an_excursion_that_the_jump_makes(self):
        text = self.LATE + "rating r: B - A <= 5 V except .. 10 V for "
        self.assertEqual(self.in_reset(text + "7 s;"), [])
        self.assertIn("for 7 s during a reset", self.in_reset(text + "6 s;")[0])

    def test_an_excursion_that_the_jump_lengthens(self):
        """B - A is 10 V for 5 s, and a reset at the end of that keeps A low for 7 s more."""
        text = """driver B { delay = 7 s; } mode m {
            B = high; wait 12 s; A = high; wait 20 s; B = low; wait 20 s; A = low; wait 20 s;
        } rating r: B - A <= 5 V except .. 10 V for """
        self.assertEqual(self.in_reset(text + "12 s;"), [])
        self.assertIn("for 12 s during a reset", self.in_reset(text + "11 s;")[0])

    def test_a_reset_does_not_lengthen_the_pulse_of_one_pin(self):
        text = TOGETHER + f"driver A {{ {SLOW} delay = 9 s; }}"
        self.assertEqual(self.in_reset(text + "rating r: A <= 2 V except .. 10 V for 46 s;"), [])

    def test_ratings_on_conditions(self):
        self.assertTrue(self.in_reset(self.LATE + "rating r: always(A || !B);"))
        self.assertEqual(self.in_reset(self.LATE + "limit r: always(A || !B);"), [])
        text = self.LATE + "rating r: always(A || !B) except skew for "
        self.assertEqual(self.in_reset(text + "7 s;"), [])
        self.assertTrue(self.in_reset(text + "6 s;"))

    def test_a_rating_on_a_width(self):
        text = """driver B { delay = 7 s; } mode m {
            B = high; wait 12 s; A = high; wait 20 s; B = low; wait 20 s; A = low; wait 20 s;
        } rating r: width(B && !A) <= """
        self.assertEqual(self.in_reset(text + "12 s;"), [])
        self.assertTrue(self.in_reset(text + "11 s;"))
