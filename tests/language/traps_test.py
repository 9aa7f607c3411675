"""Legal descriptions that do not do what they seem to: each warning, beside a sound twin."""

from described import HEAD, MODE, Described

LOW_HIGH = "{ low = 0 V; high = 5 V; }"
HIGH_LOW = "{ high = 5 V; low = 0 V; }"
THREE = "{ low = -9 V; mid = 0 V; high = 9 V; }"
MASTER = "wave master { A = high; at 20 ns; A = low; at 40 ns; } "
PARAMS = "param n = 100 in 0 .. 1000; param k = 1 in 0 .. 1; "


class Traps(Described):
    """Each subclass is about the warning WARNING, and ignores the others."""

    def warnings(self, text, *args):
        """The message and the marked text of each warning."""
        done = self.ccdtc("check", self.write("d.ccd", text), *args)
        return self.found_in(done.stderr)

    def found_in(self, stderr):
        lines = stderr.splitlines()
        found = []
        for number, line in enumerate(lines):
            if line.endswith(f" [-W{self.WARNING}]"):
                source, marks = lines[number + 1], lines[number + 2]
                message = line.split("warning: ")[1].removesuffix(f" [-W{self.WARNING}]")
                found.append((message, source[marks.index("^"):len(marks)]))
        self.assertGreaterEqual(stderr.count("\nhelp: "), len(found))
        return found

    def assertWarns(self, text, message, marked, *args):
        found = self.warnings(text, *args)
        self.assertEqual([place for _, place in found], [marked], found)
        self.assertIn(message, found[0][0])

    def assertQuiet(self, text, *args):
        self.assertEqual(self.warnings(text, *args), [], text)

    def assertSilenceable(self, text, subject, other):
        self.assertTrue(self.warnings(text + f'silence "{self.WARNING}" for {other};'))
        self.assertQuiet(text + f'silence "{self.WARNING}" for {subject};')
        self.assertQuiet(text, f"-Wno-{self.WARNING}")


class LevelOrder(Traps):
    WARNING = "level-order"

    def test_high_before_low(self):
        text = f"{HEAD}pin P {HIGH_LOW}{MODE}"
        self.assertWarns(text, "'high' is its level number 0 and 'low' is number 1", "high")
        self.assertSilenceable(text, "P", "A")
        self.assertQuiet(f"{HEAD}pin P {LOW_HIGH}{MODE}")

    def test_mid_out_of_place(self):
        for levels, message, marked in (
            ("mid = 0 V; low = -9 V;", "'mid' before 'low'", "mid"),
            ("low = -9 V; high = 9 V; mid = 0 V;", "'high' before 'mid'", "high"),
            ("high = 9 V; mid = 0 V; low = -9 V;", "'high' before 'low'", "high"),
        ):
            self.assertWarns(f"{HEAD}pin P {{ {levels} }}{MODE}", message, marked)
        self.assertQuiet(f"{HEAD}pin P {THREE}{MODE}")

    def test_other_names_may_stand_anywhere(self):
        self.assertQuiet(HEAD + "pin P { dump = 9 V; low = 0 V; off = -9 V; high = 5 V; }" + MODE)

    def test_the_first_level_is_still_the_one_in_reset(self):
        text = f"{HEAD}pin P {HIGH_LOW} measure volts: P;{MODE}"
        self.assertEqual(self.span(self.report(text), "volts"), (5, 5))


class LevelVoltage(Traps):
    WARNING = "level-voltage"
    SWING = HEAD + "const swing = 5 V; const top = 1 V + swing; pin P { low = 1 V; high = top; }"

    def test_as_declared(self):
        text = HEAD + "pin P { low = 9 V; high = -9 V; }" + MODE
        self.assertWarns(text, "P.high is -9 V, which is below P.low at 9 V", "-9 V")
        self.assertSilenceable(text, "P", "A")
        self.assertQuiet(HEAD + "pin P { low = -9 V; high = -9 V; }" + MODE)

    def test_mid(self):
        text = f"{HEAD}pin P {THREE}{MODE}"
        self.assertWarns(text, "P.high is 9 V, which is below P.mid", "P.mid=10V", "-DP.mid=10V")
        self.assertWarns(text, "P.mid is 0 V, which is below P.low", "P.low=1V", "-DP.low=1V")
        self.assertQuiet(text, "-DP.mid=8V")

    def test_it_marks_the_set_that_the_level_comes_from(self):
        text = self.SWING + MODE
        self.assertWarns(text + "set swing = -2 V;", "P.high is -1 V", "set swing = -2 V;")
        self.assertWarns(text, "P.high is -1 V", "swing=-2V", "-Dswing=-2V")
        self.assertQuiet(text + "set swing = -2 V;", "-Dswing=2V")

    def test_a_modes_set(self):
        text = self.SWING + "mode x { set swing = -2 V; wait 1 tick; }" + MODE
        self.assertWarns(text, "P.high is -1 V", "set swing = -2 V;")
        self.assertEqual(
            [d["mode"] for d in self.diagnostics(text, status=0, severity="warning") if d["mode"]],
            ["x"],
        )
        self.assertQuiet(text, "-Dx.swing=2V")

    def test_a_mode_does_not_repeat_the_top_levels_warning(self):
        text = self.SWING + "mode x { set swing = -3 V; wait 1 tick; } set swing = -2 V;"
        self.assertWarns(text, "P.high is -1 V", "set swing = -2 V;")


class UnlikeLevels(Traps):
    WARNING = "unlike-levels"

    def pins(self, p, q, use):
        return f"{HEAD}pin P {p} pin Q {q}\n{use}{MODE}"

    def test_each_way_to_pair_levels(self):
        for use, pairs, marked in (
            ("tie P = Q;", "P.low with Q.high, P.high with Q.low", "Q"),
            ("tie P = !Q;", "P.low with Q.low, P.high with Q.high", "!Q"),
            ("tie P = A ? Q : low;", "P.low with Q.high", "Q"),
            ("mode x { tie P = Q; wait 1 tick; }", "P.low with Q.high", "Q"),
            ("measure r: width(P == Q);", "P.low with Q.high", "P == Q"),
            ("measure r: width(A) while P != Q;", "P.low with Q.high", "P != Q"),
            ("signal S; tie S = A && P == Q;", "P.low with Q.high", "P == Q"),
            ("signal S; tie S = Q;", "S.low with Q.high", "Q"),
        ):
            with self.subTest(use):
                self.assertWarns(self.pins(LOW_HIGH, HIGH_LOW, use), pairs, marked)
                self.assertQuiet(self.pins(LOW_HIGH, LOW_HIGH, use))
        self.assertSilenceable(self.pins(LOW_HIGH, HIGH_LOW, "tie P = Q;"), "P", "A")

    def test_which_levels_are_alike(self):
        off_on, on_off = "{ off = 0 V; on = 5 V; }", "{ on = 5 V; off = 0 V; }"
        shuffled = "{ low = -9 V; high = 9 V; mid = 0 V; }"
        for p, q, source, warns in (
            (HIGH_LOW, HIGH_LOW, "Q", False),
            (HIGH_LOW, HIGH_LOW, "!Q", False),
            (off_on, on_off, "Q", True),
            (off_on, "{ off = 5 V; on = 0 V; }", "Q", False),
            (LOW_HIGH, on_off, "Q", True),
            (LOW_HIGH, on_off, "!Q", True),
            (LOW_HIGH, off_on, "Q", False),
            (LOW_HIGH, off_on, "!Q", False),
            (LOW_HIGH, "{ low = -9 V; mid = 0 V; }", "!Q", False),
            (LOW_HIGH, "{ mid = 0 V; low = -9 V; }", "Q", True),
            (THREE, THREE, "!Q", False),
            (THREE, shuffled, "Q", True),
            (shuffled, shuffled, "Q", False),
            (shuffled, shuffled, "!Q", True),
        ):
            with self.subTest(p=p, q=q, source=source):
                self.assertEqual(len(self.warnings(self.pins(p, q, f"tie P = {source};"))), warns)

    def test_a_named_level_pairs_nothing(self):
        self.assertQuiet(self.pins(LOW_HIGH, HIGH_LOW, "tie P = Q == high;"))


class ReplacedDriver(Traps):
    WARNING = "driver-replaced"
    CODES = "code low = 0; code mid = 1; code high = 3;"

    def camera(self, inner, outer, pin="A"):
        self.write("board.ccd", f"{HEAD}pin P {THREE} driver {pin} {{ {inner} }}{MODE}")
        return f'include "board.ccd";\ndriver {pin} {{ {outer} }}'

    def test_each_entry(self):
        for pin, key, entry, effect in (
            ("A", "inverted", "inverted;", "the FPGA does not invert the port"),
            ("P", "code", self.CODES, "the port's codes are the numbers of the levels"),
            ("A", "delay", "delay = 2 ns;", "the proof takes the delay to be 0"),
            ("A", "rise", "rise = 2 ns;", "the proof takes those edges to be instant"),
            ("A", "fall", "fall = 2 ns;", "the proof takes those edges to be instant"),
        ):
            with self.subTest(key):
                message = f"drops its '{key}', so {effect}"
                self.assertWarns(self.camera(entry, "", pin), message, f"driver {pin}")
                self.assertQuiet(self.camera(entry, entry, pin))
                self.assertQuiet(self.camera("", entry, pin))
        self.assertSilenceable(self.camera("inverted;", "delay = 1 ns;"), "A", "B")

    def test_nothing_is_lost(self):
        self.assertQuiet(self.camera("delay = 2 ns;", "delay = 3 ns;"))
        self.assertQuiet(self.camera("delay = 0 ns;", ""))
        self.assertQuiet(self.camera("inverted;", "code low = 1; code high = 0;"))
        self.assertQuiet(self.camera("code low = 0; code high = 1;", ""))

    def test_it_looks_through_a_file_between(self):
        self.write("between.ccd", self.camera("inverted;", "delay = 1 ns;"))
        text = 'include "between.ccd";\ndriver B, A { delay = 2 ns; }'
        self.assertWarns(text, "A's whole driver and drops its 'inverted'", "driver B, A")
        self.assertQuiet(text.replace("{", "{ inverted;"))

    def test_an_error_in_a_replaced_driver_stays_unreported(self):
        self.assertQuiet(self.camera("delay = 1 V;", "delay = 1 ns;"))


class OverriddenTie(Traps):
    WARNING = "overridden-tie"
    INCLUDE = 'include "sensor.ccd";\n'

    def setUp(self):
        super().setUp()
        modes = "mode x { tie C = !A; wait 1 tick; }" + MODE
        self.write("sensor.ccd", HEAD + "signal C; tie C = A; measure c: width(C);" + modes)

    def test_the_mode_keeps_its_tie(self):
        text = self.INCLUDE + "tie C = low;"
        self.assertWarns(text, "in mode x, which keeps its own 'tie C = !A'", "tie C = low;")
        self.assertSilenceable(text, "C", "A")
        self.assertWarns(text + "override mode x { wait 2 ticks; }", "mode x", "tie C = low;")
        self.assertQuiet(text + "override mode x { tie C = low; wait 1 tick; }")

    def test_a_file_beside_the_sensors(self):
        self.write("board.ccd", "tie C = low;")
        self.write("bare.ccd", HEAD + "signal C; mode x { tie C = !A; wait 1 tick; }")
        self.assertWarns('include "bare.ccd"; include "board.ccd";', "mode x", "tie C = low;")

    def test_a_mode_may_replace_the_tie_of_its_own_or_an_inner_file(self):
        self.assertQuiet(self.INCLUDE)
        self.assertQuiet(self.INCLUDE + "mode y { tie C = low; wait 1 tick; }")
        self.write("modes.ccd", "mode y { tie C = low; wait 1 tick; }")
        self.assertQuiet(self.INCLUDE + 'include "modes.ccd";')

    def test_the_same_tie_loses_nothing(self):
        self.assertQuiet(self.INCLUDE + "tie C = ! A;")


class RoundingDrift(Traps):
    WARNING = "rounding-drift"

    def mode_of(self, body, waves=""):
        return f"{HEAD}{PARAMS}{MASTER}{waves}\nmode m {{ {body} wait 1 tick; }}"

    def test_constant_and_param_counts(self):
        message = "take 30 ns instead of 25 ns, so this loop is 20 % too long"
        for count in "2", "1000", "n", "n - n + k + 1":
            text = self.mode_of(f"repeat {count} {{ wait 25 ns; }}")
            self.assertWarns(text, message, f"repeat {count}")
        self.assertSilenceable(text, "m", "master")
        for loop in "repeat 1", "repeat k", "repeat 0":
            self.assertQuiet(self.mode_of(f"{loop} {{ wait 25 ns; }}"))
        self.assertQuiet(self.mode_of("until go { wait 25 ns; }", "input go;"))

    def test_one_per_cent_is_the_limit(self):
        # 505 ns becomes 510 ns, which is 0.99 % more; 495 ns becomes 500 ns, 1.01 % more.
        self.assertQuiet(self.mode_of("repeat n { wait 505 ns; }"))
        self.assertQuiet(self.mode_of("repeat n { wait 495 ns; wait 5 ns; wait 500 ns; }"))
        self.assertWarns(self.mode_of("repeat n { wait 495 ns; }"), "1.01 %", "repeat n")

    def test_through_calls_and_branches(self):
        waves = "wave hold(t) { wait t; } wave twice(t) { hold(t); hold(t); }"
        for body, message in (
            ("twice(25 ns);", "60 ns instead of 50 ns"),
            ("if k == 0 { hold(25 ns); } else { hold(20 ns); }", "30 ns instead of 25 ns"),
            ("if k == 0 { hold(20 ns); } else { hold(25 ns); }", "30 ns instead of 25 ns"),
            ("wait 10 ns; repeat k { hold(25 ns); }", "40 ns instead of 35 ns"),
        ):
            with self.subTest(body):
                text = self.mode_of(f"twice(25 ns); repeat n {{ {body} }}", waves)
                self.assertWarns(text, message, "repeat n")
                self.assertQuiet(text.replace("25 ns", "30 ns"))

    def test_nested_loops_get_one_warning(self):
        text = self.mode_of("repeat 9 { repeat n { wait 25 ns; } master; }")
        self.assertWarns(text, "20 %", "repeat n")
        # The inner loop is 0.99 % too long, and the wait after it takes the outer one over 1 %.
        text = self.mode_of("repeat 9 { repeat 2 { wait 505 ns; } wait 5 ns; }")
        self.assertWarns(text, "1.03 us instead of 1.015 us", "repeat 9")

    def test_a_line_of_pixels_outweighs_its_setup_time(self):
        text = self.mode_of("repeat 9 { wait 25 ns; repeat n { master; } }")
        self.assertQuiet(text)
        self.assertWarns(text, "110 ns instead of 105 ns", "repeat 9", "-Dn=2")

    def test_with(self):
        message = "120 ns instead of 100 ns"
        for body in (
            "with master { repeat n { wait 100 ns; } }",
            "repeat n { with master { wait 100 ns; } }",
            "with master { repeat n { B = high; at 40 ns; B = low; at 100 ns; } }",
        ):
            self.assertWarns(self.mode_of(body), message, "repeat n")
            self.assertQuiet(self.mode_of(body.replace("100 ns", "120 ns")))

    def test_a_clock_whose_period_is_as_near_as_the_tick_allows(self):
        loop = "repeat n { pixel; pixel; }"
        for end in "at 50 ns", "at 55 ns", "wait 30 ns":
            pixel = f"wave pixel {{ B = high; wait 25 ns; B = low; {end}; }}"
            self.assertQuiet(self.mode_of(loop, pixel))
        pixel = "wave pixel { B = high; wait 25 ns; B = low; wait 25 ns; }"
        self.assertWarns(self.mode_of(loop, pixel), "120 ns instead of 100 ns", "repeat n")
        halves = "wave up { B = high; wait 25 ns; } wave pixel { up; B = low; wait 25 ns; }"
        self.assertWarns(self.mode_of(loop, halves), "120 ns instead of 100 ns", "repeat n")
        self.assertWarns(self.mode_of("repeat n { at 25 ns; }"), "20 %", "repeat n")

    def test_rounding_that_is_written_out(self):
        for function in "ceil", "floor", "nearest":
            self.assertQuiet(self.mode_of(f"repeat n {{ wait {function}(25 ns); }}"))

    def test_the_loop_keeps_its_length(self):
        self.assertEqual(self.ticks("mode m { repeat 10 { wait 25 ns; } }"), [30])


SENSOR = (
    HEAD
    + """
    const rows = 8; const border = 2; const columns = 6; const t = 10 ns;
    const lit = rows - border;
    structure {
        rows { dark = border; active = lit; }
        columns { active = columns; }
        shutter = B;
        vertical { step = rise(B); }
        horizontal { step = rise(A); }
        output { sample = fall(A); active = B; }
        grabber { line = B; }
    }
    mode m { repeat rows * columns { A = high; wait t; A = low, B = low; wait t; } }
    """
)


class ArraySize(Traps):
    WARNING = "array-size"
    INCLUDE = 'include "sensor.ccd";\n'

    def setUp(self):
        super().setUp()
        self.write("sensor.ccd", SENSOR)

    def warnings(self, text, *args):
        done = self.ccdtc("build", self.write("d.ccd", text), "-o", "out", *args)
        return self.found_in(done.stderr)

    def test_each_way_to_change_the_size(self):
        rows = "for 5 rows (3 active), but the sensor has 8 rows (6 active)"
        self.assertWarns(SENSOR, rows, "rows=5", "-Drows=5")
        self.assertWarns(self.INCLUDE + "set rows = 5;", rows, "set rows = 5;")
        self.assertWarns(self.INCLUDE, "for 9 columns", "columns=9", "-Dcolumns=9")
        self.assertWarns(self.INCLUDE, "for 8 rows (7 active)", "border=1", "-Dborder=1")
        self.assertWarns(self.INCLUDE, "mode m will be made " + rows, "m.rows=5", "-Dm.rows=5")
        self.write("small.ccd", "set rows = 5;")
        self.assertWarns(self.INCLUDE + 'include "small.ccd";', rows, "set rows = 5;")
        self.assertSilenceable(self.INCLUDE + "set rows = 5;", "rows", "columns")

    def test_the_real_size(self):
        self.assertQuiet(self.INCLUDE, "-Dt=20ns", "-Dm.t=30ns")
        self.assertQuiet(self.INCLUDE + "set rows = 5;", "-Drows=8")
        self.assertQuiet(SENSOR + "set rows = 5; set m.columns = 3;")

    def test_a_mode_does_not_repeat_the_top_levels_warning(self):
        self.assertWarns(self.INCLUDE, "the sequencer", "rows=5", "-Drows=5", "-Dm.t=30ns")

    def test_a_structure_of_the_cameras_own_does_not_hide_it(self):
        structure = SENSOR[SENSOR.index("structure"):SENSOR.index("mode m")]
        self.assertWarns(self.INCLUDE + "set rows = 5;" + structure, "5 rows", "set rows = 5;")
        self.assertQuiet(self.INCLUDE + structure)

    def test_only_build_and_bitstream_warn(self):
        self.assertEqual(self.ccdtc("check", "sensor.ccd", "-Drows=5", "-Werror").stderr, "")
        for command in "build", "bitstream":
            done = self.ccdtc(command, "sensor.ccd", "-Drows=5", "-Werror", "-o", "x", status=1)
            self.assertIn("[-Warray-size]", done.stderr)
            self.assertFalse((self.dir / "x").exists())


class UnprovedRules(Described):
    def printed(self, text):
        done = self.ccdtc("build", self.write("d.ccd", HEAD + text + MODE), "-o", "out", "-Werror")
        self.assertEqual(done.stderr, "")
        return [line.split(None, 2) for line in done.stdout.splitlines()[2:] if line]

    def test_build_names_each_with_its_reason(self):
        rules = "limit fine: width(A) >= 10 ns; limit edge: rise_time(A) <= 5 ns;"
        self.assertEqual(
            self.printed(rules + 'limit long: width(A) >= 1 us; waive long "It was measured";'),
            [
                ["edge", "unchecked", "It needs a rise or fall time that no driver gives"],
                ["long", "waived", "It was measured"],
            ],
        )
        self.assertEqual(self.printed(rules + "driver A { rise = 2 ns; }"), [])
