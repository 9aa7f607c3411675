"""`driver` sections: their errors, and the warning about codes that are passed through."""

from described import HEAD, MODE, Described

V = "pin V { low = -9 V; mid = 0 V; high = 9 V; } rating r: V <= 9 V; "
STEPS = "mode m { V = mid; wait 1 tick; V = high; wait 1 tick; V = mid; wait 1 tick; V = low; wait 1 tick; }"
LEAPS = "mode m { V = high; wait 1 tick; V = low; wait 1 tick; }"
ONE_BIT_APART = "driver V { code low = 0; code mid = 1; code high = 3; }"


class Drivers(Described):
    def glitches(self, text):
        warnings = self.diagnostics(HEAD + V + text, status=0, severity="warning")
        return [w["message"] for w in warnings if w["warning"] == "code-glitch"]

    def test_errors(self):
        cases = {
            "@driver { }": "names no pin",
            "driver @C { }": "no pin or signal 'C'",
            "internal signal C; driver @C { }": "is internal",
            "driver A { @dealy = 1 ns; }": "no entry 'dealy'",
            "driver A { delay = @1 V; }": "expected a time",
            "driver A { @delay = 1 ns +- 2 ns; }": "cannot be negative",
            "driver A { } @driver A { }": "has a driver twice",
            "@driver A { code low = 1; }": "no code for A.high",
            "driver A { code low = 1; code high = @1; }": "already used for the level A.low",
            "driver A { code low = 0; code high = @256; }": "from 0 to 255",
            "driver A { code @mid = 1; }": "no level 'mid'",
        }
        for text, message in cases.items():
            with self.subTest(text):
                self.assertError(HEAD + text + MODE, message)

    def test_a_mode_cannot_change_a_drivers_times(self):
        text = (
            HEAD + "const x = 5 ns +- 1 ns; driver A { @%s = x; } mode n { set x = %s; wait 1 us; }"
        )
        text += MODE
        for key in "delay", "rise", "fall":
            self.assertError(text % (key, "50 ns"), "changes this " + key)
        self.assertError(text % ("delay", "5 ns +- 2 ns"), "changes this delay")
        self.report(text.replace("@", "") % ("delay", "5 ns +- 20 %"))

    def test_binary_codes_pass_through_a_harmful_one(self):
        self.assertEqual(
            self.glitches(STEPS + "driver V { }"),
            [
                "between mid and high, V's port can pass through code 3, "
                "for which the driver has no level"
            ],
        )
        self.assertEqual(
            self.glitches(STEPS + "driver V { code low = 0; code mid = 1; code high = 2, 3; }"),
            ["between mid and high, V's port can pass through code 0, which is low, -9 V"],
        )

    def test_only_changes_that_can_happen_count(self):
        self.assertEqual(self.glitches(STEPS + ONE_BIT_APART), [])
        self.assertEqual(len(self.glitches(LEAPS + ONE_BIT_APART)), 1)
        across_frames = (
            "mode a { V = mid; wait 1 tick; V = high; wait 1 tick; } idle { V = low; wait 1 tick; }"
        )
        self.assertEqual(len(self.glitches(across_frames + ONE_BIT_APART)), 1)
        skipped_step = """param n = 1 in 0 .. 1;
            mode m { V = mid; repeat n { wait 1 tick; } V = high; wait 1 tick;
                     V = mid; wait 1 tick; V = low; wait 1 tick; }"""
        self.assertEqual(len(self.glitches(skipped_step + ONE_BIT_APART)), 1)
        self.assertEqual(self.glitches(skipped_step.replace("in 0", "in 1") + ONE_BIT_APART), [])

    def test_a_level_on_the_way_is_harmless(self):
        self.assertEqual(self.glitches(LEAPS + ONE_BIT_APART.replace("= 3", "= 3, 2")), [])
