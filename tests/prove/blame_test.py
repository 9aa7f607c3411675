"""A message marks a statement that matters, and describes the failing frame first."""

from proving import Proving

# `still` sets A and B to the levels that they have already, so it makes no event of theirs.
WAVES = """
    param n = 2 in 0 .. 9; param k = 3 in 0 .. 9;
    wave pulse { A = high; wait 1 s; A = low; wait 1 s; }
    wave still { A = low, B = low, C = high; wait 20 s; C = low; wait 20 s; }
    wave mark { B = high; wait 1 s; B = low; wait 1 s; }
"""


class Marks(Proving):
    def assertMarks(self, text, *notes):
        """The only error is where the @ stands. Its first notes match these patterns."""
        before = (self.head + text[: text.index("@")]).split("\n")
        (fault,) = self.faults(text.replace("@", ""))
        self.assertEqual((fault["line"], fault["column"]), (len(before), len(before[-1]) + 1))
        printed = self.ccdtc("check", "d.ccd", status=1).stderr
        found = [line for line in printed.splitlines() if line.startswith("note: ")]
        for line, note in zip(found, notes):
            self.assertRegex(line, note)
        self.assertGreaterEqual(len(found), len(notes))

    def counted(self, body, bound):
        return f"{WAVES} mode m {{ mark; {body} }} limit r: count(rise(A), rise(B)) {bound};"

    def test_the_loop_that_leaves_the_events_out(self):
        body = "repeat k { still; } @repeat n { pulse; } repeat 9 { still; }"
        self.assertMarks(self.counted(body, ">= 1"), "n = 0")
        self.assertStatus(self.counted(body.replace("@repeat n", "repeat n + 1"), ">= 1"), "pass")

    def test_a_param_is_the_cause_rather_than_a_fixed_count(self):
        self.assertMarks(self.counted("repeat 50 { pulse; } @repeat n { pulse; }", ">= 51"))
        self.assertMarks(self.counted("repeat 4 { still; @repeat n { pulse; } }", ">= 1"))

    def test_the_if_that_leaves_the_events_out(self):
        self.assertMarks(self.counted("repeat k { still; } @if n > 0 { pulse; }", ">= 1"), "n = 0")

    def test_the_loop_that_makes_too_many(self):
        body = "repeat 9 { still; } repeat 2 { pulse; } @repeat n { pulse; } repeat 9 { still; }"
        self.assertMarks(self.counted(body, "<= 10"), "n = 9")
        self.assertStatus(self.counted(body.replace("@", ""), "<= 11"), "pass")

    def test_without_such_a_loop_the_setting_that_ends_the_count(self):
        text = self.counted("pulse; repeat k { still; }", ">= 2")
        self.assertMarks(text.replace("mark { B", "mark { @B"))

    def test_a_setting_that_changes_nothing_is_passed_over(self):
        text = """mode m { B = high; wait 1 s; @A = high; B = high; wait 1 s;
            A = low; B = low; wait 1 s; } limit r: always(!(A && B));"""
        self.assertMarks(text)

    def test_the_failing_frame_comes_first(self):
        # The gap is shortest from a frame that ends with A to one that starts with B.
        text = """param n = 2 in 0 .. 9; param k = 3 in 0 .. 9;
            mode m { repeat k { wait 5 s; } @wait 1 s; B = high; wait 1 s; B = low;
                     A = high; wait 1 s; A = low; wait 1 s; repeat n { wait 5 s; } }
            limit r: delay(fall(A), rise(B)) >= 2 s;"""
        self.assertMarks(
            text.replace(">= 2 s", ">= 3 s"),
            "the measurement begins in mode m, .* with n = 0, k = 3",
            "the marked statement runs in mode m, .* with n = 2, k = 0",
        )
        self.assertStatus(text.replace("@", ""), "pass")

    def test_a_bound_with_a_tolerance_names_the_end_that_is_required(self):
        text = """const t = 10 s +- 2 s;
            mode m { A = high; wait 11 s; A = low; wait 1 s; } limit r: width(A) BOUND;"""
        for bound, words in (
            (">= t", "at least 12 s (nominally at least 10 s)"),
            ("<= t + 2 s", "at most 10 s (nominally at most 12 s)"),
        ):
            (fault,) = self.faults(text.replace("BOUND", bound))
            self.assertTrue(fault["message"].endswith(f"needs {words}"), fault["message"])
        self.assertStatus(text.replace("BOUND", ">= t - 1 s"), "pass")
