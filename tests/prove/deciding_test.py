"""A verdict does not wait for the exact range, and a figure that is not found is shown as such."""

from proving import Proving

# A stays high for 1 + a b s. A search cannot try all the products that lie near a large prime.
PRODUCT = """
    param a = 2 in 2 .. 1000000; param b = 2 in 2 .. 1000000;
    mode m { A = high; wait 1 s; repeat a { repeat b { wait 1 s; } } A = low; wait 1 s; }
"""

# B rises 1 + a b s after A does, and 1 + 7 c d s before A rises again. So a skew from B is at least
# 2 s long, and its extremes are where the two products are nearly equal.
BALANCE = """
    param a = 2 in 1 .. 99991; param b = 2 in 1 .. 99989;
    param c = 2 in 1 .. 99971; param d = 2 in 1 .. 99961;
    require a + b + c + d <= 199999;
    mode m {
        A = high; wait 1 s; A = low; repeat a { repeat b { wait 1 s; } }
        B = high; wait 1 s; B = low; repeat c { repeat d { wait 7 s; } }
        A = high; wait 1 s; A = low; wait 1 s;
    }
"""
SKEW = "skew(rise(B), rise(A))"


class Verdicts(Proving):
    def verdict(self, text, rule):
        """The errors of `check`, which seeks no figures."""
        result = self.json("check", self.write("d.ccd", f"{self.head}{text} {rule};"), status=None)
        return [d["message"] for d in result["diagnostics"] if d["severity"] == "error"]

    def test_a_plain_bound_on_nested_counts(self):
        text = """
            param shots = 1 in 0 .. 4095; param time = 1 in 0 .. 4095; param rows = 1 in 0 .. 4095;
            param bins = 1 in 0 .. 4095; param cols = 1 in 0 .. 4095;
            mode m {
                repeat shots { A = high; wait 20 s; repeat time { wait 9000 s; } }
                repeat shots {
                    A = high; wait 20 s;
                    repeat rows {
                        repeat bins { wait 50 s; A = low; wait 50 s; A = high; wait 50 s; }
                        repeat cols { B = high; wait 3 s; B = low; wait 4 s; }
                        wait 10 s;
                    }
                }
                A = low; wait 10 s;
            }"""
        # The shortest pulse is one `shots` of each kind, with nothing else: 20 + 20 s.
        self.assertBounds(text, "width(A)", [">= 40 s"], [">= 41 s"])

    def test_a_skew_whose_extremes_are_too_hard(self):
        self.assertEqual(self.verdict(BALANCE, f"limit r: {SKEW} in .. -2 s, 2 s .."), [])
        for bound in ("in .. -3 s, 2 s ..", "<= 1000000 s", ">= -1000000 s"):
            (message,) = self.verdict(BALANCE, f"limit r: {SKEW} {bound}")
            self.assertRegex(message, "^B rises .* A rises; needs")

    def test_a_gap_that_later_frames_can_fill(self):
        text = """param n = 0 in 0 .. 4095; param k = 0 in 0 .. 4095;
            wave pulse { A = high; wait 1 s; A = low; wait 1 s; }
            mode m { B = high; wait 1 s; B = low; wait 1 s; }
            mode other { wait 1 s; repeat n { wait 1 s; repeat k { repeat STEP { pulse; } } } }"""
        rule = "limit r: count(rise(A), rise(B)) in 0 .. 2, 900 .."
        self.assertEqual(self.verdict(text.replace("STEP", "900"), rule), [])
        (message,) = self.verdict(text.replace("STEP", "1"), rule)
        self.assertRegex(message, "^A rises 3 times")

    def test_a_gap_that_cannot_be_decided_is_no_pass(self):
        prime = 499999999979
        rule = f"limit r: width(A) in .. {prime} s, {prime + 2} s .."
        (message,) = self.verdict(PRODUCT, rule)
        self.assertRegex(message, "^cannot prove this limit")

    def test_a_broken_rule_stays_broken_when_a_later_search_gives_up(self):
        # The pulse of B has 65536 different lengths, which is more than a summary may list.
        params = "".join(f"param p{i} = 0 in 0 .. 1;" for i in range(16))
        waits = "".join(f"if p{i} == 1 {{ wait {2**i} s; }}" for i in range(16))
        text = f"""{params} mode m {{ A = high; wait 1 s; A = low;
            B = high; wait 2 s; {waits} B = low; wait 1 s; }}"""
        (message,) = self.verdict(text, "limit r: width([A, B]) >= 2 s")
        self.assertRegex(message, "for 1 s; needs at least 2 s")
        self.assertStatus(text + "limit r: width([A, B]) >= 2 s;", "fail")
        self.assertStatus(text + "limit r: width([A, B]) >= 1 s;", "uncertain")


class Figures(Proving):
    def test_an_unknown_figure_is_not_shown_as_unbounded(self):
        text = BALANCE + f"limit r: {SKEW} in .. -2 s, 2 s ..;"
        rule = self.outcomes(text)["m"]
        self.assertEqual((rule["status"], rule["min"], rule["max"]), ("pass", None, None))
        self.assertEqual(rule["unknown"], ["min", "max"])
        # At the defaults, A rises 5 s before B and 29 s after it.
        self.assertEqual((rule["default_min"], rule["default_max"], rule["margin"]), (-5, -5, 0))
        self.assertRegex(self.ccdtc("report", "d.ccd").stdout, r"r +pass +unknown ")

    def test_figures_that_are_found_or_unbounded_are_not_unknown(self):
        rule = self.outcomes(PRODUCT + "limit r: width(!A) >= 1 s;")["m"]
        self.assertEqual((rule["min"], rule["max"], rule["unknown"]), (1, None, []))

    def test_a_measure_without_its_figures_is_a_warning(self):
        (warning,) = self.faults(BALANCE + f"measure r: {SKEW};", status=0)
        self.assertRegex(warning["message"], "^cannot find the values of this measure")
