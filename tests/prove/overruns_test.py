"""Measurements that lack an edge at one end. Each fault has a sound twin."""

from proving import Proving

PULSE = "mode m { A = high; wait 2 s; A = low; wait 9 s; }\n"


class FromReset(Proving):
    def test_a_rating_takes_the_initial_level_as_held_for_ever(self):
        rule = "startup { A = low; wait 1 s; }\n" + PULSE + "rating r: width(A) <= 5 s;"
        self.assertFault(
            "pin @P { low = 0 V; high = 9 V; } initial P = high;\n"
            "startup { P = low; wait 1 s; }\n" + PULSE + "rating r: width(P) <= 5 s;",
            "P may hold for any length of time; needs at most 5 s",
            "at the initial levels, which last as long as reset",
        )
        self.assertStatus("initial A = high;" + rule, "fail", "startup")
        self.assertEqual(self.faults(rule, status=0), [])

    def test_a_limit_is_timed_from_the_first_tick_of_startup(self):
        text = "initial A = high; startup { %s A = low; wait 1 s; }\n" + PULSE
        text += "limit r: width(A) in 2 s .. 5 s;"
        self.assertFault(
            text % "@wait 6 s;", "A holds for 6 s; needs 2 s to 5 s", "holds at the initial levels"
        )
        rule = self.outcomes(text % "wait 6 s;")["startup"]
        self.assertEqual((rule["min"], rule["max"], rule["margin"]), (None, 6, -1))
        for wait in "wait 5 s;", "wait 1 s;":  # the lower bound does not apply
            self.assertEqual(self.faults(text % wait, status=0), [])

    def test_it_runs_on_through_idle(self):
        text = "initial A = high; %s\n" + PULSE + "limit r: width(A) <= 5 s;"
        self.assertStatus(text % "", "fail", "startup")
        self.assertEqual(self.faults(text % "idle { A = low; wait 1 s; }", status=0), [])

    def test_a_driver_keeps_the_level_for_its_delay(self):
        text = "initial A = high; driver A { delay = %s; } startup { wait 3 s; A = low; }\n"
        text += PULSE.replace("mode m {", "mode m { wait 1 s;") + "limit r: width(A) <= 5 s;"
        self.assertStatus(text % "2.5 s", "fail", "startup")
        self.assertEqual(self.faults(text % "2 s", status=0), [])

    def test_a_while_that_is_false_in_reset_leaves_it_out(self):
        text = "initial A = high; mode m { A = low; wait 1 s; B = high, A = high; wait 2 s;"
        text += " A = low; wait 1 s; B = low; wait 1 s; } rating r: width(A) <= 5 s while B;"
        self.assertEqual(self.faults(text, status=0), [])


class CutShort(Proving):
    # A rises at 0 s and again at 2 s, B comes 1 s after the first and not again, and C ends.
    WAVE = """
        mode m {
            C = high, A = high; wait 1 s; A = low, B = high; wait 1 s;
            A = high, B = low; wait %d s; C = low; wait 1 s; A = low, B = high; wait 1 s;
            B = low; wait 20 s;
        }
    """
    COUNT = """
        wave pulse { A = high; wait 1 s; A = low; wait 1 s; }
        mode m {
            C = high, B = high; pulse; B = low; wait 1 s; B = high; repeat %d { pulse; }
            C = low, B = low; wait 1 s;
        }
    """
    SKEW = """
        mode m {
            C = high, A = high, B = high; wait 1 s; A = low, B = low, C = low; wait 20 s;
            C = high, A = high; wait %d s; C = low, A = low; wait 20 s;
        }
    """
    FORMS = [
        (WAVE, "width(A) <= 5 s", "A holds for 6 s or more"),
        (WAVE, "period(rise(A)) <= 5 s", "A rises again after 6 s or more"),
        (WAVE, "delay(rise(A), rise(B)) <= 5 s", "A rises 6 s or more before B rises"),
        (COUNT, "count(rise(A), rise(B)) <= 5", "A rises 6 times or more"),
        (SKEW, "skew(rise(A), rise(B)) in -5 s .. 2 s", "A rises 6 s or more before B rises"),
    ]

    def test_in_a_rating_it_is_an_error_and_in_a_limit_a_warning(self):
        for wave, rule, message in self.FORMS:
            for kind, severity, status in ("rating", "error", 1), ("limit", "warning", 0):
                with self.subTest(rule=rule, kind=kind):
                    text = f"{wave} {kind} r: {rule} while C;"
                    (fault,) = self.faults(text % 6, status=status)
                    self.assertEqual(fault["severity"], severity)
                    self.assertEqual(fault["warning"], None if status else "cut-short")
                    self.assertIn(message, fault["message"])
                    self.assertEqual(self.faults(text % 5, status=0), [])

    def test_the_warning_can_be_silenced(self):
        text = self.WAVE % 6 + 'limit r: width(A) <= 5 s while C; silence "cut-short" for r;'
        self.assertEqual(self.faults(text, status=0), [])

    def test_a_skew_that_an_earlier_edge_satisfies_is_no_overrun(self):
        text = """
            mode m { C = high, B = high; wait 4 s; A = high, B = low; wait 3 s; C = low, A = low;
                     wait 20 s; }
            rating r: skew(rise(A), rise(B)) in -5 s .. -1 s while C;"""
        self.assertEqual(self.faults(text, status=0), [])


class NeverFinished(Proving):
    def test_such_a_rule_is_not_met(self):
        text = "mode m { A = high; wait 1 s; A = low, B = %s; wait 1 s; B = low; wait 1 s; }"
        for rule in "delay(rise(A), rise(B)) >= 1 s", "skew(rise(A), rise(B)) >= -9 s":
            (fault,) = self.faults(f"{text % 'low'} limit r: {rule};", status=0)
            self.assertIn("this limit never finishes a measurement", fault["message"])
            self.assertIn("1 rule: 1 unused", self.ccdtc("check", "d.ccd").stdout)
            self.assertStatus(f"{text % 'high'} limit r: {rule};", "pass")

    def test_a_member_of_a_list_that_measures_nothing_is_named(self):
        text = "mode m { A = high, B = %s; wait 1 s; A = low, B = low, C = high; wait 1 s;"
        text += " C = low; wait 1 s; } limit r: "
        for rule, member in (
            ("width([A, B]) >= 1 s", "width(B)"),
            ("delay(fall(C), rise([B, A])) >= 1 s", "delay(fall(C), rise(B))"),
            ("always(!C, rise([A, B]))", "always(!C, rise(B))"),
        ):
            (fault,) = self.faults(f"{text % 'low'} {rule};", status=0)
            self.assertEqual(fault["message"], f"{member} measures nothing in any mode")
            self.assertEqual(self.faults(f"{text % 'high'} {rule};", status=0), [])

    def test_an_upper_bound_is_still_broken(self):
        self.assertStatus(PULSE + "limit r: delay(rise(A), rise(B)) <= 9 s;", "fail")
