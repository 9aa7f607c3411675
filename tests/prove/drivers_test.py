"""Rules at the sensor's pins: the drivers' delays, and the shapes of their edges."""

from harness import SOURCE
from proving import Proving

SETUP = """mode m {
    A = high; wait 20 s; A = low; @wait 10 s; B = high; wait 20 s; B = low; wait 20 s;
}"""
PLAIN = SETUP.replace("@", "")
SWAP = "mode m { A = high, B = low; wait 20 s; A = low, B = high; wait 20 s; B = low; }"


def drivers(**delays):
    return "".join(f"driver {pin} {{ delay = {delay}; }}\n" for pin, delay in delays.items())


class Delays(Proving):
    def test_a_measurement_moves_by_the_difference(self):
        text = PLAIN + drivers(A="4 s +- 1 s", B="0.5 s +- 0.25 s")
        self.assertSpan(text, "delay(fall(A), rise(B))", 5.25, 7.75)

    def test_both_edges_of_a_pin_move_together(self):
        self.assertSpan(PLAIN + drivers(A="4 s +- 3 s"), "width(A)", 20, 20)

    def test_drivers_that_share_a_tolerance_track_each_other(self):
        text = PLAIN + "const chip = 9 s +- 8 s;" + drivers(A="chip", B="chip + 1 s")
        self.assertSpan(text, "delay(fall(A), rise(B))", 11, 11)

    def test_a_slow_driver_breaks_a_rule_and_is_named(self):
        rule = "limit r: delay(fall(A), rise(B)) >= 8 s;"
        self.assertStatus(PLAIN + drivers(A="1 s +- 1 s") + rule, "pass")
        fault = self.assertFault(
            SETUP + drivers(A="4 s +- 0.5 s") + rule,
            "A falls 5.5 s before B rises, with a driver delay of 4.5 s on A; needs at least 8 s",
            "note: the delay of A's driver is given here",
            "help: make this wait at least 13 s (13 ticks)",
        )
        self.assertEqual(fault["measured"], 5.5)

    def test_a_slow_vertical_driver_breaks_an_example_camera(self):
        # The setup time is 7 pixels of 83.3 ns. V1 may take 210 ns of it, and H2 give back 2.5.
        self.write(
            "slow.ccd", 'include "kaf-6302le-camera.ccd"; driver V1 { delay = 200 ns +- 10 ns; }'
        )
        self.ccdtc("check", SOURCE / "examples/kaf-6302le-camera.ccd", "-Werror")
        result = self.json("check", "slow.ccd", "-I", SOURCE / "examples", status=1)
        (fault,) = result["diagnostics"]
        self.assertEqual((fault["rule"], fault["mode"]), ("h_setup", "fast"))
        self.assertEqual(
            fault["message"],
            "V1 falls 375.833 ns before H2 rises, with driver delays of 210 ns on V1 and "
            "2.5 ns on H2; needs at least 500 ns",
        )

    def test_a_width_from_reset_names_the_delay_that_lengthens_it(self):
        text = "startup { wait 5 s; A = high; wait 1 s; }"
        text += "mode m { A = low; wait 1 s; A = high; wait 1 s; }"
        text += drivers(A="3 s +- 1 s") + "limit r: width(!A) <= %d s;"
        self.assertEqual(self.faults(text % 9, status=0), [])
        witness = self.outcomes(text % 8)["startup"]["witness"]
        self.assertEqual((witness["measured"], witness["delays"]), (9, {"A": 4}))

    def test_a_delay_can_make_up_for_a_short_wait(self):
        rule = "limit r: delay(fall(A), rise(B)) >= 15 s;"
        self.assertStatus(PLAIN + drivers(B="5 s") + rule, "pass")

    def test_edges_that_could_swap_are_tried_both_ways(self):
        rule = "limit r: always(!A || !B);"
        text = SWAP.replace("B = low; }", "B = low; wait 9 s; }") + rule
        self.assertStatus(text, "pass")
        self.assertStatus(text + drivers(A="2 s +- 1 s", B="4 s +- 1 s"), "pass")
        self.assertStatus(text + drivers(A="2 s +- 1 s", B="3.9 s +- 1 s"), "fail")

    def test_always_may_except_a_brief_skew(self):
        text = SWAP + drivers(A="3 s +- 1 s", B="3 s")
        text += "limit r: always(!A || !B) except skew for %s;"
        self.assertStatus(text % "1 s", "pass")
        (fault, *_) = self.faults(text % "0.9 s")
        self.assertEqual(
            fault["message"],
            "!A || !B is broken for 1 s, with driver delays of 4 s on A and 3 s on B; "
            "skew may break it for 900 ms",
        )

    def test_except_skew_excuses_nothing_at_the_ports(self):
        text = PLAIN + drivers(A="1 s", B="2 s") + "limit r: always(!B || A) except skew for 99 s;"
        self.assertStatus(text, "fail")
        self.write("d.ccd", self.head + "measure r: width(A) except skew for 1 s;")
        self.assertIn("used only with always", self.ccdtc("check", "d.ccd", status=1).stderr)

    def test_an_overlap_lasts_as_long_as_the_skew(self):
        self.assertSpan(SWAP + drivers(A="3 s +- 1 s", B="3 s +- 1 s"), "width(A && B)", 0, 2)

    def test_an_internal_pin_follows_its_delayed_sources(self):
        text = "internal signal X; tie X = A || B;" + PLAIN + drivers(A="10 s")
        self.assertSpan(text, "width(X)", 40, 40)

    def test_a_tied_port_has_its_own_driver(self):
        self.assertSpan("tie C = !A;" + PLAIN + drivers(C="3 s"), "skew(rise(A), fall(C))", 3, 3)

    def test_a_late_edge_belongs_to_the_frame_that_sent_it(self):
        text = """mode m { wait 5 s; A = high; wait 1 s; }
            idle { A = low; wait 9 s; B = high; wait 1 s; B = low; }""" + drivers(A="4 s")
        rule = "measure r: delay(rise(A), rise(B));"
        self.assertEqual(self.outcomes(text + rule)["m"]["min"], 6)
        self.assertStatus(text + rule, "unused", "idle")

    def test_a_wait_of_any_length_may_end_before_an_edge_arrives(self):
        text = """param n = 0 in 0 .. 1000000000;
            mode m { A = high; repeat n { wait 1 s; } B = high; wait 50 s;
                     A = low, B = low; wait 50 s; }"""
        text += drivers(A="7.5 s")
        self.assertSpan(text, "skew(rise(A), rise(B)) while A || B", -7.5, 999999992.5)

    def test_on_chip_ties_that_change_with_the_mode(self):
        text = """internal signal X;
            mode m { tie X = A; A = high; wait 10 s; A = low; wait 10 s; }
            mode n { tie X = B; A = high; wait 10 s; A = low, B = high; wait 3 s;
                     B = low; wait 10 s; }"""
        text += drivers(A="2 s", B="5 s")
        self.assertSpan(text, "width(X)", 10, 10)
        self.assertSpan(text, "width(X)", 3, 3, "n")


class Pairing(Proving):
    """A rises 20 s before B at the ports, once in 220 s."""

    MODE = "mode m { A = high; @wait 20 s; B = high; wait 100 s; A = low, B = low; wait 100 s; }"
    TEXT = MODE.replace("@", "")
    SETUP = "delay(rise(A), rise(B))"

    def test_a_swap_gives_a_negative_time(self):
        self.assertSpan(self.TEXT + drivers(A="30 s +- 15 s"), self.SETUP, -25, 5)
        self.assertBounds(self.TEXT + drivers(A="20 s"), self.SETUP, [">= 0 s"], [">= 1 s"])
        self.assertFault(
            self.MODE + drivers(A="40 s") + f"limit r: {self.SETUP} >= 0 s;",
            "A rises 20 s after B rises, with a driver delay of 40 s on A; needs at least 0 s",
            "help: make this wait at least 40 s (40 ticks)",
        )

    def test_an_earlier_edge_that_arrives_later_is_still_seen(self):
        rule = "delay(rise(B), rise(A))"
        self.assertBounds(self.TEXT + drivers(A="19 s"), rule, [">= 219 s"], [">= 220 s"])
        self.assertBounds(self.TEXT + drivers(A="25 s"), rule, [">= 5 s"], [">= 6 s", "<= 9 s"])

    def test_a_while_that_never_holds_at_the_sensor_hides_no_swap(self):
        rule = f"{self.SETUP} while A && !B"
        self.assertSpan(self.TEXT + drivers(A="40 s"), rule, -20, -20)

    def test_an_event_of_pins_with_different_delays(self):
        text = """mode m { A = high; wait 5 s; C = high; wait 5 s; B = high; wait 100 s;
                           A = low, B = low, C = low; wait 100 s; }"""
        rule = "delay(rise(A && C), rise(B))"
        self.assertBounds(text + drivers(A="8 s"), rule, ["== 2 s"], [">= 3 s"])
        self.assertBounds(text + drivers(A="14 s"), rule, [">= -4 s"], [">= 0 s"])

    def test_each_level_of_a_pin_has_its_own_pair(self):
        text = """pin V { low = 0 V; mid = 1 V; high = 2 V; }
            mode m { V = mid; wait 2 s; B = high; wait 1 s; B = low, V = high; wait 6 s;
                     B = high; wait 50 s; V = low, B = low; wait 50 s; }""" + drivers(V="12 s")
        self.assertSpan(text, "delay(rise(V == mid), rise(B))", -10, -10)
        self.assertSpan(text, "delay(rise(V == high), rise(B))", -6, -6)


class LongDelays(Proving):
    """C is a clock that runs until A rises, and again from `pause` after A falls."""

    TEXT = """const pause = %d s;
        wave pixel { C = high; wait 1 s; C = low; wait 1 s; }
        idle { pixel; }
        mode m { B = high; repeat 900000 { pixel; } B = low; repeat 900000 { pixel; }
                 A = high; wait 500000 s; A = low; wait pause; repeat 1000 { pixel; } }
        driver A, B { delay = 150000 s +- 50000 s; }"""

    def test_each_form_has_a_verdict_on_both_sides_of_the_longest_delay(self):
        for rule in (
            "always(!A || !C)",
            "always(!A || !C) except skew for 0.5 s",
            "always(!A, rise(C))",
            "delay(fall(A), rise(C)) >= 0 s",
            "count(rise(C && A), rise(A)) == 0",
            "width(A && !C) >= 500000 s",
        ):
            with self.subTest(rule):
                self.assertStatus(self.TEXT % 200001 + f"limit r: {rule};", "pass")
                self.assertStatus(self.TEXT % 199990 + f"limit r: {rule};", "fail")

    def test_an_edge_that_arrives_while_the_clock_runs(self):
        text = self.TEXT % 200001
        self.assertBounds(text, "width(B && C)", ["<= 2 s"], ["<= 0.9 s"])
        self.assertBounds(text, "delay(rise(B), rise(C))", [">= -200002 s"], [">= -199999 s"])
        self.assertBounds(text, "skew(rise(B), rise(C))", ["in -3 s .. 3 s"], [">= 0.5 s"])

    def test_the_range_is_exact_where_nothing_overtakes(self):
        rule = self.outcomes(self.TEXT % 200001 + "measure r: delay(fall(A), rise(C));")["m"]
        self.assertEqual((rule["min"], rule["max"]), (1, 100001))

    def test_a_fault_at_just_a_few_counts_of_a_loop(self):
        text = """param n = 0 in 0 .. 1000000; driver A { delay = 90000 s; }
            mode m { A = high; wait 10 s; A = low;
                     repeat n { C = high; wait 1 s; C = low; wait 1 s; }
                     wait %d s; B = high; wait 4 s; B = low; wait 100000 s; }
            limit r: always(!A || !B || C);"""
        self.assertStatus(text % 90002, "pass")
        self.assertStatus(text % 1, "fail")

    def test_a_slow_driver_on_a_fast_clock(self):
        text = """driver C { delay = 5000 s +- 1000 s; }
            mode m { A = high; wait 7000 s; A = low; wait 10 s;
                     repeat 100000 { C = high; wait 1 s; C = low; wait 1 s; } }"""
        self.assertSpan(text, "delay(fall(A), rise(C))", 4010, 6010)
        self.assertSpan(text, "delay(rise(C), fall(A))", 1002, None)

    def test_windows_that_span_the_end_of_an_iteration(self):
        text = """driver A, B { delay = 500 s +- 100 s; }
            idle { C = high; wait 1 s; C = low; wait 1 s; }
            mode m { repeat 1000 { A = high; repeat 120 { C = high; wait 1 s; C = low; wait 1 s; }
                                   A = low; wait 240 s; } wait 600 s; }"""
        self.assertBounds(text, "width(A && C)", ["<= 2 s"], ["<= 0.5 s"])

    def test_a_skew_with_wide_tolerances(self):
        text = """driver A, B { delay = 50000 s +- 10000 s; }
            mode m { repeat 9 { A = high, B = high; wait 90000 s;
                                A = low, B = low; wait 90000 s; } }"""
        rule = "skew(rise(A), rise(B))"
        self.assertBounds(text, rule, ["in -20000 s .. 20000 s"], ["<= 19999 s", ">= -19999 s"])

    def check(self, text, status):
        self.write("camera.ccd", text)
        return self.json("check", "camera.ccd", status=status)["diagnostics"]

    def test_a_mechanical_shutter(self):
        text = """include "kaf-6302le.ccd"; set shutter_delay = %s;
            driver shutter_open { delay = 15 ms +- 5 ms; }"""
        self.assertEqual(self.check(text % "20 ms", 0), [])
        self.assertEqual({fault["rule"] for fault in self.check(text % "19 ms", 1)}, {"v_still"})

    def test_slow_vertical_drivers_on_a_sensor_whose_clocks_never_stop(self):
        text = 'include "kai-1020.ccd"; driver V1, V2A, V2B, FD { delay = 700 ns +- 100 ns; }'
        messages = {fault["rule"]: fault["message"] for fault in self.check(text, 1)}
        self.assertIn("is broken for 200 ns", messages["transfer_levels"])
        self.assertEqual([text for text in messages.values() if "cannot" in text], [])


PINS = """device d; tick 1 s;
pin P { low = 0 V; high = 10 V; } pin Q { low = 0 V; high = 10 V; }
"""
CLOCKS = "tie Q = !P; mode m { repeat 100 { P = high; wait 20 s; P = low; wait 20 s; } }"


class Levels(Proving):
    head = PINS

    def test_skew_makes_levels_meet(self):
        text = CLOCKS + "rating r: P + Q <= 15 V;"
        self.assertStatus(text + drivers(P="2 s", Q="2 s"), "pass")
        self.assertStatus(text + drivers(P="2 s +- 0.1 s", Q="2 s"), "fail")

    def test_an_exception_covers_the_overlap(self):
        text = CLOCKS + drivers(P="2 s +- 0.5 s", Q="2 s")
        self.assertStatus(text + "rating r: P + Q <= 15 V except ..20 V for 0.5 s;", "pass")
        self.assertStatus(text + "rating r: P + Q <= 15 V except ..20 V for 0.4 s;", "fail")


class Edges(Proving):
    head = PINS

    def test_without_data_nothing_passes(self):
        for rule in ("rise_time(P) <= 1 s", "fall_time(P) <= 1 s", "crossover(P, Q) >= 0 V"):
            text = CLOCKS + drivers(P="1 s") + f"limit r: {rule};"
            self.assertStatus(text, "unchecked")
            self.assertEqual(self.faults(text, status=0), [])

    def test_a_list_with_some_data_can_fail_but_not_pass(self):
        text = CLOCKS + "driver P { rise = 4 s +- 25 %; fall = 1 s; }"
        self.assertStatus(text + "limit r: rise_time([P, Q]) <= 5 s;", "unchecked")
        self.assertStatus(text + "limit r: rise_time([P, Q]) <= 4.9 s;", "fail")
        self.assertSpan(text, "rise_time(P)", 3, 5)
        self.assertSpan(text, "fall_time(P)", 1, 1)

    def test_a_crossover_moves_with_the_skew(self):
        # Each ramp is a volt a second: a fall that is 2 s late meets the rise 1 V higher.
        text = CLOCKS + "driver P { rise = 8 s; fall = 8 s; delay = 5 s; }"
        text += "driver Q { rise = 8 s; fall = 8 s; delay = 6 s +- 1 s; }"
        self.assertSpan(text, "crossover(P, Q)", 5, 6)
        self.assertSpan(text, "crossover(Q, P)", 4, 5)
        (fault,) = self.faults(text + "limit r: crossover(P, Q) in 4 V .. 5.5 V;")
        self.assertEqual(
            fault["message"],
            "P rises and Q falls, crossing at 6 V, with driver delays of 5 s on P and 7 s on Q; "
            "needs 4 V to 5.5 V",
        )

    def test_unequal_edges(self):
        # 1 s and 0.25 s a volt: the skew of 2.5 s is 2 V.
        text = CLOCKS + "driver P { rise = 8 s; } driver Q { fall = 2 s; delay = 2.5 s; }"
        self.assertSpan(text, "crossover(P, Q)", 7, 7)

    def test_edges_that_miss_each_other_meet_at_a_rail(self):
        text = CLOCKS + "driver P { rise = 1 s; delay = 9 s; } driver Q { fall = 1 s; }"
        self.assertSpan(text, "crossover(P, Q)", 0, 0)

    def test_only_real_pins_have_edges(self):
        for subject, message in [
            ("rise_time(3 V)", "expected the name of a pin"),
            ("rise_time(X)", "X is internal"),
            ("crossover(P)", "expected crossover(rising pin, falling pin)"),
            ("crossover(P, S)", "clock pins that have exactly two levels"),
            ("crossover(P, P)", "cannot cross itself"),
            ("2 * fall_time(P)", "must be all that its rule measures"),
        ]:
            self.write("d.ccd", PINS + f"signal S; internal signal X; measure r: {subject};")
            self.assertIn(message, self.ccdtc("check", "d.ccd", status=1).stderr)
