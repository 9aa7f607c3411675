"""What the guard makes of each kind of rating. PDR compares it with a plain statement of that."""

import re

from guarded import Guarded, ports_of
from harness import SANITIZED, SOURCE

PINS = """
    device cam; tick 100 MHz;
    pin A { low = -9 V; high = 1 V; }
    pin B { low = -4 V; mid = 0 V; high = 8 V; }
    silence "unchecked-pin";
"""
FRAME = """
    wave frame { A = high; wait 30 ns; B = high; wait 50 ns; B = mid; wait 30 ns;
                 A = low; wait 1 us; B = low; wait 1 us; }
    mode m { frame; }
"""

# `differs` is high if the guard does not do just this: it passes each clock's ticks on two clocks
# later, until a fault or a tick that is `wrong`. From then on it gives the initial levels.
MITER = """
    module miter({inputs}, output differs);
        {wires}
        reg started = 0;
        wire rst = !started;
        cam_guard guard ({connections});

        reg wrong, stop = 0, stop_d1 = 0;
        reg [7:0] ticks, ticks_before = 0;
        reg a;
        reg [1:0] b;
        integer lane;
        always @* begin
            {{wrong, ticks}} = {{core$fault, ticks_before}};
            for (lane = 0; lane < {gear}; lane = lane + 1) begin
                {{a, b}} = {{core$A[lane], core$B[2*lane+:2]}};
                ticks = {limited} ? ticks + 1'b1 : 8'd0;
                wrong = wrong || {forbidden} || ticks > {limit};
            end
        end

        localparam [3*{gear}-1:0] INITIAL = {{{{{gear}{{1'd{a}}}}}, {{{gear}{{2'd{b}}}}}}};
        reg [3*{gear}-1:0] d1 = INITIAL, d2 = INITIAL;
        always @(posedge clk) begin
            started <= 1;
            if (started) begin
                {{stop, stop_d1, ticks_before}} <= {{stop || wrong, stop, ticks}};
                {{d1, d2}} <= {{core$A, core$B, stop ? INITIAL : d1}};
            end
        end
        assign differs = {{A, B}} != d2 || tripped != {{{gear}{{stop_d1}}}};
    endmodule
"""


class Checks(Guarded):
    def guards(self, text, gear=1, forbidden="b == 3", limited="1'b0", limit=0, initial=(0, 0)):
        verilog = self.build(self.write("cam.ccd", PINS + FRAME + text), "--gear", gear)
        inputs, outputs = (ports_of(verilog, "cam_guard", side) for side in ("input", "output"))
        miter = MITER.format(
            inputs=", ".join(f"input [{n - 1}:0] {p}" for p, n in inputs.items() if p != "rst"),
            wires="".join(f"wire [{n - 1}:0] {p};" for p, n in outputs.items()),
            connections=", ".join(f".{p}({p})" for p in inputs | outputs),
            **dict(gear=gear, forbidden=forbidden, limited=limited, limit=limit),
            **dict(zip("ab", initial)),
        )
        return self.is_never_high("miter", "cam_guarded.v", self.write("miter.v", miter))

    def test_a_forbidden_combination_never_comes_out(self):
        rating = "rating r: A - B in -16 V .. 16 V;"  # only -9 V - 8 V is outside
        for gear in (1, 4):
            self.assertTrue(self.guards(rating, gear, forbidden="b == 3 || !a && b == 2"))
        self.assertFalse(self.guards(rating))
        self.assertNotIn("cannot keep", self.printed)

    def test_codes_and_inversion(self):
        text = """
            driver A { inverted; }
            driver B { code low = 1; code mid = 0; code high = 3, 2; }
            rating r: always(A || B != high);
        """
        self.assertTrue(self.guards(text, forbidden="a && b >= 2", initial=(1, 1)))

    def test_time_limits_are_exact_at_every_gear(self):
        cases = [(1, 5), (1, 6), (1, 21), (2, 9), (2, 10), (2, 13), (4, 5), (4, 22), (8, 43)]
        for gear, limit in cases[-1:] if SANITIZED else cases:
            with self.subTest(gear=gear, limit=limit):
                rating = f"rating r: B <= 1 V except .. 9 V for {limit * 10 + 9} ns;"
                self.assertTrue(self.guards(rating, gear, limited="b == 2", limit=limit))
        self.assertFalse(self.guards(rating, gear, limited="b == 2", limit=limit + 1))

    def test_a_width_with_a_while(self):
        rating = "rating r: width(A) <= 150 ns while B != low;"
        self.assertTrue(self.guards(rating, limited="a && b != 0 && b != 3", limit=15))

    def test_an_internal_pin_follows_its_tie_in_every_mode(self):
        text = """
            internal pin S { low = 0 V; high = 30 V; }
            tie S = B == high;
            mode other { tie S = A && B == mid; frame; }
            rating r: S <= 20 V except .. 30 V for 200 ns;
        """
        self.assertTrue(self.guards(text, limited="(b == 2 || a && b == 1)", limit=20))


class Limits(Guarded):
    def limit(self, text):
        verilog = self.build(self.write("cam.ccd", PINS + FRAME + text))
        return int(re.search(r"LIMIT\(64'd(\d+)\)", verilog)[1])

    def test_the_ramps_and_the_skew_come_off_the_limit(self):
        rating = "rating r: B - A <= 5 V except .. 20 V for 2 us;"
        self.assertEqual(self.limit(rating), 200)
        # A whole ramp is 1.25 * 16 ns, and the delays differ by up to 30 ns.
        drivers = "driver B { rise = 16 ns; delay = 20 ns +- 10 ns; }"
        self.assertEqual(self.limit(rating + drivers), 195)

    def test_the_limit_is_never_below_the_proved_pulse(self):
        # The pulse lasts 50 ns at the port, while 60 ns less a whole ramp is only 40 ns.
        driver = "driver B { rise = 16 ns; fall = 16 ns; }"
        self.assertEqual(self.limit(driver + "rating r: B <= 7 V except .. 9 V for 60 ns;"), 5)

    def test_of_limits_that_differ_by_mode_the_longest_is_enforced(self):
        text = """const most = 200 ns; rating r: width(A) <= most;
            mode n { set most = 600 ns; A = high; wait 500 ns; A = low; wait 1 us; }"""
        self.assertEqual(self.limit(text), 60)
        self.assertIn("does not see", self.printed)

    def test_a_slow_clock_comes_off_the_limit(self):
        board = 'board { part = "hx8k"; package = "ct256"; oscillator = 100 MHz +- 5 %; }'
        self.assertEqual(self.limit("rating r: width(A) <= 1 us;" + board), 95)


class Unguarded(Guarded):
    def test_each_rating_that_cannot_be_kept_is_named_with_a_reason(self):
        cases = {
            "rating r: width(A) in 50 ns .. 1 us;": "too short",
            "rating r: delay(rise(A), rise(B)) >= 10 ns;": "about edges",
            'rating r: A - B >= 0 V; waive r "tried";': "waived",
            "rating r: rise_time(A) <= 1 us;": "no driver gives",
            "mode n { wait 1 us; rating r: always(!A); }": "does not see",
            "internal signal s; mode n { s = high; wait 1 us; s = low; }"
            "rating r: always(!A) while s;": "does not see",
            "signal C; tie C = A; driver C { delay = 2 ns; }"
            "rating r: always(C == A) except skew for 2 ns;": None,
            "rating r: width(!A && B == high) <= 5 ns;": None,
            "rating r: A - B in -20 V .. 20 V; limit l: period(rise(A)) >= 1 us;": None,
        }
        for text, reason in cases.items():
            with self.subTest(text):
                verilog = self.build(self.write("cam.ccd", PINS + FRAME + text))
                named = self.json("report", "cam.ccd")["unguarded_ratings"]
                self.assertEqual([each["name"] for each in named], ["r"] if reason else [])
                if reason:
                    self.assertIn(reason, named[0]["reason"])
                    self.assertIn("The rating r is not guarded", verilog)
                    self.assertRegex(self.printed, r"guard cannot keep\n.*\n  r  ")

    def test_a_combination_that_only_the_drivers_keep_from_the_sensor_does_not_trip(self):
        # A and C overlap by 10 ns at the ports, but C arrives 20 ns late.
        text = """
            signal C; driver C { delay = 20 ns; } silence "reset-jump";
            mode n { A = high; wait 1 us; C = high; wait 10 ns; A = low; wait 1 us; C = low;
                     wait 1 us; }
            rating r: always(!(A && C));
        """
        self.build(self.write("cam.ccd", PINS + FRAME + text))
        self.assertIn("does not see", self.printed)
        self.ccdtc("sim", "cam.ccd", "--guard", "--simulator", "icarus", "--ticks", 3000)


class Modules(Guarded):
    def test_the_users_names_win_and_every_tool_is_silent(self):
        text = "signal tripped, core, guard, fault, wire; rating r: width(wire) <= 1 us;"
        text += "mode n { tripped = high, core = high, guard = high, fault = high, wire = high;"
        text += "wait 10 ns; wire = low; wait 1 us; }"
        for gear in (1, 4):
            flags = ("--gear", gear, "--bus", "apb")
            verilog = self.build(self.write("cam.ccd", PINS + FRAME + text), *flags)
            self.assertEqual(ports_of(verilog, "cam_guarded", "output")["tripped_2"], gear)
            files = ("cam.v", "cam_guarded.v", "cam_apb.v")
            self.tool("verilator", "--lint-only", "-Wall", "--top-module", "cam_apb", *files)
            self.tool("iverilog", "-g2005", "-Wall", *files)

    def test_the_ports_are_the_sequencers_and_tripped(self):
        sensor = SOURCE / "sensors/tcd1304.ccd"
        guarded = self.build(sensor)
        self.assertRegex(guarded, r"\n    tcd1304 core \(")
        self.ccdtc("build", sensor, "-o", "plain")
        plain = (self.dir / "plain/tcd1304.v").read_text()
        for side, added in (("input", []), ("output", [("tripped", 1)])):
            self.assertEqual(
                list(ports_of(guarded, "tcd1304_guarded", side).items()),
                list(ports_of(plain, "tcd1304", side).items()) + added,
            )

    def test_sim_fails_if_the_guard_trips(self):
        verilog = self.build(self.write("cam.ccd", PINS + FRAME + "rating r: width(A) <= 1 us;"))
        self.write("cam_guarded.v", verilog.replace("64'd100", "64'd10"))  # the pulse takes 11
        rtl = ("--rtl", "cam.v", "--rtl", "cam_guarded.v")
        done = self.ccdtc("sim", "cam.ccd", "--guard", "--simulator", "icarus", *rtl, status=1)
        self.assertIn("tripped is high in the RTL, expected low", done.stderr)
