"""Numbers, units, operators, ranges and tolerances, against hand calculations."""

from described import HEAD, MODE, Described

PINS = """
    pin H { low = -4 V in -4.2 V .. -2.5 V; high = low + 10 V; }
    bias SUB = 0 V;
    mode m { H = high; wait 1 tick; H = low; wait 1 tick; }
"""


class Arithmetic(Described):
    def check_values(self, cases):
        rules = "".join(f"measure r{i}: ({text});\n" for i, text in enumerate(cases))
        report = self.report(HEAD + rules + MODE)
        for i, (text, value) in enumerate(cases.items()):
            self.assertEqual(self.span(report, f"r{i}"), (value, value), text)

    def test_numbers(self):
        self.check_values(
            {
                "3_600_000": 3600000,
                "0x1f": 31,
                "0XF_F": 255,
                "2.5": 2.5,
                "1e-6": 1e-6,
                "1.5E+3": 1500,
                "007": 7,
                "12.5 %": 0.125,
            }
        )

    def test_a_number_of_more_than_30_figures_stays_exact(self):
        zeros = "0" * 39
        self.check_values(
            {
                f"1{zeros}7 - 1e40": 7,
                f"(1.{zeros}3 - 1) * 1e40": 3,
                f"{'9' * 45} - 1e45": -1,
                f"1{zeros}2.5e-3 * 1000 - 1e40": 2.5,
                f"0.{zeros}1{zeros}9 * 1e80 - 1e40": 9,
            }
        )

    def test_underscores_may_group_any_digits(self):
        self.check_values(
            {
                "1_2_3": 123,
                "1_000.000_5": 1000.0005,
                "1_500e-3": 1.5,
                "1" + "_000" * 12 + "_042 - 1e39": 42,
            }
        )

    def test_an_exponent_may_have_a_unicode_minus_or_hyphen(self):
        self.check_values({"25e\u22122": 0.25, "25E\u20102": 0.25, "25e\u20112": 0.25})

    def test_an_exponent_is_at_most_100(self):
        self.check_values({"1e100 / 1e99": 10, "1e-100 * 1e+99": 0.1, "1e0000000002": 100})
        for number in ("1e101", "1e-101", "1e\u2212101", "0.001e101", "1e4294967297"):
            with self.subTest(number):
                self.assertError(f"{HEAD}const a = @{number};{MODE}", "between -100 and 100")

    def test_units(self):
        self.check_values(
            {
                "2 s": 2,
                "2ms": 2e-3,
                "2 us": 2e-6,
                "2ns": 2e-9,
                "2 ps": 2e-12,
                "3 Hz": 3,
                "3 kHz": 3e3,
                "3MHz": 3e6,
                "3 GHz": 3e9,
                "4 V": 4,
                "4 mV": 4e-3,
                "5 A": 5,
                "5 mA": 5e-3,
                "5 uA": 5e-6,
                "6 F": 6,
                "6 uF": 6e-6,
                "6 nF": 6e-9,
                "6 pF": 6e-12,
                "-25 degC": -25,
                "1 tick": 1e-8,
                "3ticks": 3e-8,
                "2 * tick": 2e-8,
            }
        )

    def test_dimensions_combine(self):
        self.check_values(
            {"1 / 4 MHz + 0 s": 250e-9, "24 nF * 10 V / 1 us + 0 A": 0.24, "1 us * 5 MHz + 1": 6}
        )

    def test_precedence_is_that_of_c(self):
        self.check_values(
            {
                "1 + 2 * 3": 7,
                "10 - 4 - 3": 3,
                "8 / 4 / 2": 1,
                "-2 * -3": 6,
                "1 < 2 == true ? 5 : 6": 5,
                "true || true && false ? 1 : 0": 1,
                "false ? 1 : false ? 2 : 3": 3,
                "!0 ? 1 : 2": 1,
                "7 / 2": 3.5,
            }
        )

    def test_comparisons(self):
        self.check_values(
            {
                f"{a} {sign} 2 ? 1 : 0": int(eval(f"{a} {sign} 2"))
                for a in (1, 2, 3)
                for sign in ("<", "<=", ">", ">=", "==", "!=")
            }
        )

    def test_arithmetic_is_exact(self):
        self.check_values(
            {"0.1 + 0.2 == 0.3 ? 1 : 0": 1, "1 / 3 * 3 == 1 ? 1 : 0": 1, "1e30 + 1 - 1e30": 1}
        )

    def test_functions(self):
        self.check_values(
            {
                "min(3, 1, 2)": 1,
                "max(3 V, 4 V)": 4,
                "abs(-2 V)": 2,
                "mod(7, 3)": 1,
                "mod(-7, 3)": 2,
                "mod(25 ns, 10 ns)": 5e-9,
                "ceil(2.1)": 3,
                "floor(-2.1)": -3,
                "nearest(2.5)": 3,
                "nearest(-2.5)": -3,
                "ceil(11 ns)": 2e-8,
                "floor(19 ns)": 1e-8,
                "nearest(14 ns)": 1e-8,
            }
        )

    def test_an_operand_that_is_not_needed_is_not_evaluated(self):
        self.check_values({"false && 1 / 0 > 1 ? 1 : 2": 2, "true ? 1 : 1 / 0": 1})

    def test_a_unit_is_a_free_name(self):
        text = "const V = 2; const ns = 3; const rising = 4; const internal = 1;"
        self.assertEqual(
            self.ticks(text + "mode m { wait V * ns * rising * internal * 10 ns; }"), [24]
        )

    def test_the_tick_may_be_a_time_or_come_from_a_const(self):
        for tick in ("8 ns", "125 MHz", "5 * f"):
            report = self.report(
                f"device d; tick {tick}; const f = 25 MHz; mode m {{ wait 1 us; }}"
            )
            self.assertEqual((report["tick_hz"], self.mode(report)["ticks"]), (125e6, 125))


class Ranges(Described):
    def test_a_range_is_judged_before_rounding(self):
        self.assertError(
            HEAD + "const t = @19 ns in 20 ns ..; mode m { wait t; }",
            "t is 19 ns; it must be at least 20 ns",
        )

    def test_ends_are_included_and_gaps_are_not(self):
        text = HEAD + "const n = 1 in 1, 4 .. 6; mode m { wait n * tick; }"
        for n, status in ((1, 0), (2, 1), (4, 0), (6, 0), (7, 1)):
            self.report(text, f"-Dn={n}", status=status)

    def test_rules_are_still_reported(self):
        report = self.report(
            HEAD + "const t = 1 s in .. 1 ms; measure w: width(A);" + MODE, status=1
        )
        self.assertEqual(self.span(report, "w"), (1e-8, 1e-8))

    def test_a_mode_can_push_a_derived_value_out(self):
        errors = self.diagnostics(
            HEAD
            + """const a = 4; const b = a * 2 in 0 .. 10;
            mode fine { wait b * tick; } mode far { set a = 6; wait b * tick; }"""
        )
        self.assertEqual([(e["mode"], e["measured"]) for e in errors], [("far", 12)])

    def test_a_value_just_outside_is_shown_to_differ(self):
        self.assertError(HEAD + "const t = @999.99999 ns in 1 us ..;" + MODE, "999.99999 ns")

    def test_a_default_outside_its_range(self):
        self.assertError(
            HEAD + "param n = @9 in 1 .. 8; mode m { repeat n { wait 1 tick; } }",
            "n is 9; it must be 1 to 8",
        )


class Tolerances(Described):
    def test_a_derived_level_follows(self):
        report = self.report(
            HEAD
            + PINS
            + """set H.low = -4 V +- 0.125 V;
            measure swing: H.high - H.low; measure gate: H - SUB;"""
        )
        self.assertEqual(self.span(report, "swing"), (10, 10))
        self.assertEqual(self.span(report, "gate"), (-4.125, 6.125))

    def test_independent_tolerances_add(self):
        report = self.report(
            HEAD
            + PINS
            + """set H.low = -4 V +- 0.125 V; set SUB = 1 V +- 25 %;
            measure gate: H - SUB;"""
        )
        self.assertEqual(self.span(report, "gate"), (-5.375, 5.375))

    def test_a_range_holds_over_the_whole_tolerance(self):
        self.assertError(HEAD + PINS + "set H.low = @-4 V +- 0.3 V;", "-4.3 V to -3.7 V")

    def test_what_is_not_linear_is_covered(self):
        report = self.report(
            HEAD
            + MODE
            + """const a = 2 +- 1; const b = 4 +- 2;
            measure product: a * b; measure quotient: a / b;
            measure size: abs(a - 2.5); measure least: min(a, b); measure most: max(a, b);"""
        )
        truth = {
            "product": (2, 18),
            "quotient": (1 / 6, 1.5),
            "size": (0, 1.5),
            "least": (1, 3),
            "most": (2, 6),
        }
        for rule, (low, high) in truth.items():
            self.assertLessEqual(self.span(report, rule)[0], low, rule)
            self.assertGreaterEqual(self.span(report, rule)[1], high, rule)

    def test_a_tolerance_cannot_decide_the_waveform(self):
        head = HEAD + "const t = 1 us +- 20 ns;"
        self.assertError(head + "mode m { wait @t; }", "must be exact")
        self.assertError(head + "mode m { wait @ceil(t); }", "round in more than one way")
        self.assertError(head + "mode m { if @t > 1 us { wait 1 us; } }", "true for some parts")


class Corners(Described):
    def reaches(self, high, rating):
        text = f"""{HEAD} pin H {{ low = -4 V in -5 V .. -3 V; high = {high}; }}
            mode m {{ H = high; wait 1 tick; }} rating top: H <= {rating} V;"""
        warnings = self.diagnostics(text, "--corners", status=0, severity="warning")
        return any(warning["warning"] == "corners" for warning in warnings)

    def test_how_far_a_derived_level_moves(self):
        highest = {
            "low + 6 V": 3,
            "low + 6 V in 0 V .. 9 V": 3,
            "2 V in 0 V .. 9 V": 9,
            "low + 6 V in low + 5.5 V .. low + 6.5 V": 3.5,
        }
        for high, volts in highest.items():
            self.assertFalse(self.reaches(high, volts), high)
            self.assertTrue(self.reaches(high, volts - 0.01), high)
