"""The `added` section: names that an including file may declare too."""

from described import HEAD, MODE, Described

SENSOR = (
    HEAD
    + """
    const t = 20 ns;
    internal signal lit, copy;
    wave pulse { A = high, lit = high; wait t; A = low, B = low, lit = low; wait t; }
    mode m { tie copy = lit; pulse; limit inner: width(copy) <= 50 ns; }
    limit long: width(lit) >= 20 ns;
    added { t; lit; copy; pulse; long; inner; }
    """
)
INCLUDE = 'include "sensor.ccd";\n'
OWN_T = INCLUDE + "const t = 70 ns; mode own { B = high; wait t; }"


class Added(Described):
    def setUp(self):
        super().setUp()
        self.write("sensor.ccd", SENSOR)

    def lengths(self, text, *args):
        return [mode["ticks"] for mode in self.report(text, *args)["modes"]]

    def statuses(self, text, *args, status=0):
        rules = self.mode(self.report(text, *args, status=status))["rules"]
        return {rule["name"]: rule["status"] for rule in rules}

    def test_without_a_clash_the_names_are_ordinary(self):
        self.assertEqual(self.lengths(INCLUDE + "set t = 30 ns;"), [6])
        self.assertEqual(
            self.statuses(INCLUDE + 'set t = 10 ns; waive long "why";'),
            {"inner": "pass", "long": "waived"},
        )

    def test_each_file_uses_its_own_const(self):
        self.assertEqual(self.lengths(OWN_T), [4, 7])
        self.assertEqual(self.lengths(OWN_T + "set t = 80 ns;"), [4, 8])
        self.assertEqual(self.lengths(OWN_T, "-Dt=90ns"), [4, 9])
        self.assertEqual(self.lengths(OWN_T, "-Dm.t=90ns"), [4, 7])
        self.assertEqual(self.lengths(OWN_T, "-Dd_t=30ns"), [6, 7])

    def test_the_other_file_may_come_first_or_stand_beside(self):
        own = OWN_T.removeprefix(INCLUDE)
        self.assertEqual(self.lengths(own + INCLUDE), [7, 4])
        self.write("beside.ccd", own)
        self.assertEqual(self.lengths(INCLUDE + 'include "beside.ccd";'), [4, 7])

    def test_both_rules_are_proved(self):
        text = INCLUDE + "limit long: width(A) >= 30 ns; limit inner: width(A) <= 60 ns;"
        passing = dict.fromkeys(["d_inner", "d_long", "long", "inner"], "pass")
        self.assertEqual(self.statuses(text, "-Dt=30ns"), passing)
        self.assertEqual(self.statuses(text, status=1), {**passing, "long": "fail"})
        self.assertEqual(self.statuses(text, "-Dt=60ns", status=1), {**passing, "d_inner": "fail"})
        self.assertEqual(
            self.statuses(text + 'waive long "why";', "-Dt=10ns", status=1),
            {**passing, "long": "waived", "d_long": "fail"},
        )
        self.assertEqual(
            self.statuses(text + 'waive d_inner "why";', "-Dt=60ns"),
            {**passing, "d_inner": "waived"},
        )

    def test_each_file_silences_its_own(self):
        self.write("s.ccd", HEAD + MODE + "const spare = 1; added { spare; }")
        text = 'include "s.ccd"; const spare = 2; silence "unused-const" for spare;'
        warnings = self.diagnostics(text, status=0, severity="warning")
        self.assertEqual([warning["message"].split()[0] for warning in warnings], ["'d_spare'"])

    def test_signals_and_waves_of_the_same_name_can_be_built(self):
        text = INCLUDE + (
            "signal lit, COPY; wave pulse { lit = high, COPY = high; wait 90 ns; }"
            "mode own { pulse; }"
        )
        self.assertEqual(self.lengths(text), [4, 9])
        self.assertEqual(self.span(self.report(text), "long", "m"), (20e-9, 20e-9))
        self.ccdtc("build", "d.ccd", "-o", "out")
        verilog = (self.dir / "out/d.v").read_text()
        self.assertRegex(verilog, r"output .*\blit\b")
        self.assertNotRegex(verilog, r"output .*\bd_lit\b")

    def test_the_longer_name_may_be_taken_too(self):
        self.assertEqual(self.lengths(OWN_T + "const d_t = 1;", "-Dd_t_=30ns"), [6, 7])

    def test_a_file_without_a_device(self):
        self.write("part.ccd", "const t = 20 ns; wave w { wait t; } added { t; }")
        text = HEAD + 'include "part.ccd"; const t = 70 ns; mode m { w; wait t; }'
        self.assertEqual(self.lengths(text, "-Dincluded_t=30ns"), [10])

    def test_the_exposure_section_follows_its_files_measure(self):
        self.write(
            "s.ccd",
            HEAD
            + "param n = 1 in 1 .. 9; measure open: width(A); added { open; }"
            + "mode m { A = high; repeat n { wait 1 us; } A = low, B = low; wait 1 us; }"
            + "exposure { time = open; params = n; }",
        )
        # The camera's rule measures no time, so the section would refuse it.
        self.assertEqual(self.diagnostics('limit open: 1 <= 2; include "s.ccd";', status=0), [])

    def test_other_duplicates_are_errors(self):
        self.assertError(INCLUDE + "const @A = 1;", "'A' is declared twice")
        self.assertError(OWN_T + "const @t = 1;", "'t' is declared twice")
        self.assertError(HEAD + "const t = 1; const @t = 2; added { t; }", "declared twice")
        self.write("part.ccd", "const u = 1;")
        self.assertError(HEAD + 'include "part.ccd"; const @u = 2; added { u; }', "declared twice")

    def test_errors_in_the_section(self):
        for text, message in (
            ("added { @x; }", "this file does not declare 'x'"),
            ("added { @A; }", "a port or a mode must keep its name"),
            ("added { @m; }", "a port or a mode must keep its name"),
            ("const x = 1; added { x; @x; }", "'x' is listed twice"),
            ("const x = 1; added { @x = 2; }", "an entry of 'added' is only a name"),
            ("added @x { }", "'added' takes no name"),
        ):
            with self.subTest(text):
                self.assertError(HEAD + text + MODE, message)

    def test_the_word_is_not_reserved(self):
        self.assertEqual(self.ticks("const added = 3; mode m { wait added * tick; }"), [3])
