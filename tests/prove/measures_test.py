"""Each measure on waveforms small enough to work out by hand."""

from proving import Proving

PULSE = "wave pulse { A = high; wait 2 s; A = low; wait 3 s; }\n"


class Times(Proving):
    def test_width(self):
        text = PULSE + "mode m { pulse; A = high; wait 7 s; A = low; wait 1 s; }"
        self.assertSpan(text, "width(A)", 2, 7)
        self.assertSpan(text, "width(!A)", 1, None)

    def test_the_last_setting_in_an_instant_wins(self):
        text = "mode m { A = high; wait 2 s; A = low; A = high; wait 3 s; A = low; wait 1 s; }"
        self.assertSpan(text, "width(A)", 5, 5)

    def test_a_setting_at_the_end_of_a_pass_is_undone_by_the_next(self):
        text = "mode m { repeat 1000 { A = high; wait 2 s; A = low; } wait 1 s; }"
        self.assertSpan(text, "width(A)", 2000, 2000)

    def test_period(self):
        text = PULSE + "mode m { B = high; repeat 1000 { pulse; } B = low; wait 4 s; }"
        self.assertSpan(text, "period(rise(A))", 5, None)
        self.assertSpan(text, "period(rise(A)) while B", 5, 5)

    def test_delay_from_every_pass_of_nested_loops(self):
        text = PULSE + """mode m {
            repeat 2000 { repeat 3000 { pulse; } wait 1 s; }
            B = high; wait 1 s; B = low;
        }"""
        self.assertSpan(text, "delay(rise(A), rise(B))", 6, 2000 * 15001)

    def test_delay_of_nothing(self):
        text = "mode m { A = high, B = high; wait 2 s; A = low, B = low; wait 1 s; }"
        self.assertSpan(text, "delay(rise(A), rise(B))", 0, 0)

    def test_while_includes_the_start_but_not_the_end(self):
        text = """mode m {
            A = high, C = high; wait 2 s; A = low, C = low; wait 1 s;
            A = high; wait 1 s; C = high; wait 4 s; A = low; wait 1 s; C = low;
        }"""
        self.assertSpan(text, "width(A) while C", 2, 2)

    def test_initial_levels_are_not_edges(self):
        text = "initial A = high; mode m { A = low, B = high; wait 1 s; B = low; wait 1 s; }"
        self.assertStatus(text + "measure r: width(A);", "unused", "startup")
        self.assertStatus(text + "measure r: width(A);", "unused")

    def test_a_list_is_judged_together(self):
        text = "mode m { A = high, B = high; wait 2 s; A = low; wait 1 s; B = low; wait 1 s; }"
        self.assertSpan(text, "width([A, B])", 2, 3)

    def test_tied_members_of_a_list_are_copies_only_where_always_tied(self):
        text = "tie B = A; tie C = A;" + PULSE + "mode m { pulse; tie C = !A; } mode n { pulse; }"
        self.assertSpan(text, "width([A, B])", 2, 2)
        self.assertSpan(text, "width([A, B, C])", 2, 5)
        self.assertEqual(len(self.faults(text + "limit r: width([A, B]) >= 3 s;")), 2)


class Skews(Proving):
    @staticmethod
    def between(before, after):
        """A rises `before` after one rise of B, and `after` before the next."""
        return f"""mode m {{
            B = high; wait 1 s; B = low; wait {before - 1} s;
            A = high; wait {after} s;
            A = low, B = high; wait 1 s; B = low; wait 1 s;
        }}"""

    def test_the_nearest_edge_gives_the_sign(self):
        self.assertSpan(self.between(5, 3), "skew(rise(A), rise(B))", 3, 3)
        self.assertSpan(self.between(3, 5), "skew(rise(A), rise(B))", -3, -3)

    def test_the_later_edge_wins_a_tie(self):
        self.assertSpan(self.between(4, 4), "skew(rise(A), rise(B))", 4, 4)

    def test_it_turns_round_in_the_middle_of_a_loop(self):
        # A rises at 1, 6, 11 ..., and B at 0 and 5000001. The middle is after A's 2499996.
        text = PULSE + """mode m {
            B = high; wait 1 s; B = low;
            repeat 1000000 { pulse; }
            B = high; wait 1 s; B = low; wait 1 s;
        }"""
        self.assertSpan(text, "skew(rise(A), rise(B))", -2499996, 2500000)

    def test_idling_decides_which_edge_is_nearer(self):
        # The next B comes 1, 4, 7, 10 ... after A, and the last one was 9 before.
        text = """idle { wait 3 s; }
            mode m { B = high; wait 9 s; B = low, A = high; wait 1 s; A = low; }"""
        self.assertSpan(text, "skew(rise(A), rise(B))", -9, 7)

    def test_before_the_first_edge_only_the_next_counts(self):
        text = "mode m { A = high; wait 9 s; A = low, B = high; wait 1 s; B = low; }"
        self.assertSpan(text, "skew(rise(A), rise(B))", -8, 9)


class Counts(Proving):
    def test_it_includes_the_first_instant_but_not_the_last(self):
        text = PULSE + "mode m { B = high; pulse; B = low; repeat 99 { pulse; } }"
        self.assertSpan(text, "count(rise(A), rise(B))", 100, 100)

    def test_an_endless_count_meets_only_upper_bounds(self):
        text = PULSE + "startup { B = high; repeat 4 { pulse; } } mode m { wait 1 s; }"
        self.assertSpan(text, "count(rise(A), rise(B))", None, 4, "startup")
        for bound, status in (">= 9", "unused"), ("<= 4", "unused"), ("<= 3", "fail"):
            self.assertStatus(f"{text} limit r: count(rise(A), rise(B)) {bound};", status, "startup")


class Always(Proving):
    TEXT = "mode m { A = high; wait 1 s; B = high; wait 1 s; A = low, B = low; wait 1 s; }"

    def test_every_instant(self):
        self.assertStatus(self.TEXT + "limit r: always(A || !B);", "pass")
        self.assertStatus(self.TEXT + "limit r: always(!A || B);", "fail")
        self.assertStatus(self.TEXT + "limit r: always(B) while A && B;", "pass")

    def test_before_and_after_an_event(self):
        self.assertStatus(self.TEXT + "limit r: always(A, rise(B));", "pass")
        self.assertStatus(self.TEXT + "limit r: always(A, fall(B));", "fail")
        self.assertStatus(self.TEXT + "limit r: always(A, rise(A));", "fail")

    def test_the_initial_levels_count(self):
        text = "startup { A = high; wait 1 s; } mode m { wait 1 s; } limit r: always(A);"
        self.assertStatus(text, "fail", "startup")
        self.assertStatus(text, "pass")

    def test_many_pins_that_the_modes_leave_in_any_state(self):
        pins = [f"P{i}" for i in range(12)]
        text = f"signal {', '.join(pins)};"
        for pin in pins:
            text += f"mode on_{pin} {{ {pin} = high; wait 1 s; }}"
            text += f"limit l_{pin}: always({pin} || !A);"
        text += "mode m { wait 1 s; } limit r: always(!P0 || !P11);"
        self.assertStatus(text, "fail")


class Frames(Proving):
    def test_a_measurement_belongs_to_the_frame_in_which_it_starts(self):
        text = """const most = 6 s;
            idle { A = low; wait 1 s; }
            mode m { A = low; wait 1 s; A = high; wait 2 s; }
            mode long { set most = 0 s; wait 4 s; A = low; wait 1 s; }"""
        self.assertSpan(text, "width(A)", 2, 6)
        self.assertBounds(text, "width(A)", ["<= most"], ["<= most - 1 s"])
        self.assertStatus(text + "limit r: width(A) <= most;", "unused", "long")

    def test_a_fault_that_needs_three_frames(self):
        text = """mode a { A = high; wait 1 s; } mode b { B = high; wait 1 s; }
            mode m { C = high; wait 1 s; A = low, B = low, C = low; }
            limit r: always(!(A && B && C));"""
        self.assertStatus(text, "fail")
        self.assertStatus(text, "pass", "a")

    def test_a_cycle_of_two_frames_has_no_longest(self):
        # Each mode ends the pulse of C unless it follows the other.
        text = """tie C = A && !B || !A && B;
            idle { A = low, B = low; wait 1 s; }
            mode m { A = high; wait 1 s; A = high, B = low; wait 1 s; A = low, B = high; }
            mode n { B = high; wait 1 s; A = high, B = low; }"""
        self.assertSpan(text, "width(C)", 1, None)

    def test_a_pin_keeps_the_level_of_a_tie_that_has_ended(self):
        text = """idle { wait 3 s; B = low; }
            mode m { tie B = A; A = low; wait 1 s; A = high; wait 2 s; A = low; }"""
        self.assertSpan(text, "width(B)", 2, 5)

    def test_a_rule_in_a_mode_is_only_its_own(self):
        text = """mode m { A = high; wait 5 s; A = low; wait 1 s; limit r: width(A) >= 5 s; }
            mode n { A = high; wait 1 s; A = low; wait 1 s; }"""
        self.assertEqual(self.faults(text, status=0), [])


class Inputs(Proving):
    def test_an_until_runs_at_least_once_and_maybe_for_ever(self):
        text = "input go; mode m { A = high; until go { wait 3 s; } A = low; wait 1 s; }"
        self.assertSpan(text, "width(A)", 3, None)
        self.assertBounds(text, "width(A)", [">= 3 s", "in 3 s, 6 s .."], ["in 3 s, 7 s .."])

    def test_waiting_for_ever_counts_even_if_leaving_would_end_the_while(self):
        text = """input go;
            mode m { A = high, C = high; until go { wait 1 s; }
                     C = low; wait 1 s; A = low; wait 1 s; }"""
        self.assertSpan(text, "width(A) while C", None, None)
        self.assertStatus(text + "limit r: width(A) <= 1000 s while C;", "fail")

    def test_untils_that_end_together_read_the_same_level(self):
        text = """input go;
            mode m { B = high; until go { A = high; wait 1 s; A = low; until %s { wait 1 s; } }
                     B = low; wait 1 s; }"""
        self.assertSpan(text % "go", "count(rise(A), rise(B))", 1, 1)
        self.assertSpan(text % "!go", "count(rise(A), rise(B))", None, None)

    def test_each_pass_of_a_loop_waits_anew(self):
        text = """input go rising;
            mode m { A = high; repeat 1000 { until go { wait 7 s; } } A = low; wait 1 s; }"""
        self.assertSpan(text, "width(A)", 7000, None)
        self.assertBounds(text, "width(A)", ["in 7000 s, 7007 s .."], ["in 7000 s, 7008 s .."])


class OtherModes(Proving):
    """A rule of one mode still depends on the levels in which the others end."""

    RULE = "mode m { A = high; wait 2 s; measure r: width(A); }"

    def status(self, other):
        text = f"param n = 1 in 0 .. 1; initial A = high; mode other {{ {other} }} {self.RULE}"
        return self.outcomes(text)["m"]["status"]

    def test_only_their_last_tick_counts(self):
        self.assertEqual(self.status("A = low; wait 1 s; A = high; wait 1 s;"), "unused")
        self.assertEqual(self.status("A = low; wait 1 s; A = high;"), "pass")

    def test_a_setting_that_may_not_run_hides_nothing(self):
        other = "A = low; wait 1 s; repeat n { A = high; wait 1 s; } wait 1 s;"
        self.assertEqual(self.status(other), "pass")
