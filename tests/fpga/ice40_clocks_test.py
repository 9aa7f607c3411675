"""The iCE40's clocks: the internal oscillator, the allowance for their errors, and the advice."""

import re

from boards import ACCEPTED, WithTools, small_camera
from harness import SANITIZED, SOURCE

HX1K = "part = hx1k; package = tq144; place clk, H, run = 21, 1, 2; "
UP5K = "part = up5k; package = sg48; place H, run = 2, 3; "
INTERNAL = UP5K + 'place clk = "internal"; '

# Counts the oscillator's periods from power-up until `ready`.
SETTLING_BENCH = """
module SB_HFOSC(input CLKHFPU, CLKHFEN, output reg CLKHF = 0);
    parameter CLKHF_DIV = "";
    always #1 CLKHF = ~CLKHF & CLKHFPU & CLKHFEN;
endmodule

module bench;
    wire ready;
    ccdtc_ice40_clocks #(.INTERNAL(1), .USE_PLL(0), .SETTLING_BITS(7))
        clocks(.oscillator(1'b0), .ready(ready));
    always @(posedge ready) begin $display("%0d", ($time + 1) / 2); $finish; end
    initial #1000 $finish;
endmodule
"""


class Plan(WithTools):
    def test_the_reset_lasts_until_the_internal_oscillator_is_steady(self):
        self.write("bench.v", SETTLING_BENCH)
        template = SOURCE / "rtl_templates/ccdtc_ice40_clocks.v"
        self.tool("iverilog", "-o", "bench", "-s", "bench", "bench.v", template)
        self.assertEqual(self.tool("vvp", "-n", "bench").split()[0], str(2**7))

    def test_what_the_internal_oscillator_cannot_do(self):
        for board, tick, message in (
            (INTERNAL + "oscillator = 16 MHz;", 48, "runs at 48 MHz, 24 MHz, 12 MHz or 6 MHz"),
            (INTERNAL + "oscillator = 48 MHz +- 1 %;", 48, "only good to 10 %"),
            (INTERNAL + "oscillator = 12 MHz;", 96, "10 to 133 MHz, over all of its tolerance"),
            # The VCO would be at 960 MHz, and so at 1152 MHz with 20 % more.
            (INTERNAL + "oscillator = 48 MHz;", 60, "cannot make a tick of 60 MHz"),
            (HX1K.replace("21", "internal") + "oscillator = 48 MHz;", 48, "hx1k has no internal"),
        ):
            with self.subTest(message):
                stderr = self.plan(small_camera(board, f"{tick} MHz"))
                self.assertRegex(stderr, r"cam\.ccd:3:\d+: error: .*" + message)

    def test_the_errors_that_go_into_the_proof(self):
        # The duty-cycle error is a part of the longest period of the outputs' clock.
        for board, tick, tolerance, duty in (
            (HX1K + "oscillator = 12 MHz +- 50 ppm;", 96, 50e-6, None),
            (HX1K + "oscillator = 12 MHz; gear = 2;", 336, None, 0.10 / 168e6),
            (HX1K + "oscillator = 12 MHz; gear = 8;", 360, None, 0.15 / 180e6),
            (HX1K + "oscillator = 200 MHz; gear = 2;", 400, None, 0.10 / 200e6),
            (UP5K + "oscillator = 12 MHz; gear = 2;", 360, None, 0.10 / 180e6),
            (INTERNAL + "oscillator = 48 MHz; gear = 2;", 96, 0.2, 0.10 / 38.4e6),
            (INTERNAL + "oscillator = 48 MHz +- 10 %; gear = 2;", 96, 0.1, 0.05 / 43.2e6),
            (INTERNAL + "oscillator = 48 MHz +- 1 %;", 48, 0.1, None),
        ):
            with self.subTest(board):
                self.write("cam.ccd", small_camera(board, f"{tick} MHz"))
                error = self.json("report", "cam.ccd")["clock_error"]
                self.assertEqual(error["tolerance"], tolerance)
                self.assertAlmostEqual(error["duty_seconds"], duty, delta=1e-15)

    def test_a_crystal_at_the_end_of_the_pll_s_range(self):
        camera = small_camera(HX1K + "oscillator = 10 MHz +- 50 ppm;", "50 MHz")
        self.assertNotIn("cam.ccd", self.plan(camera, status=ACCEPTED))

    def test_advice_for_a_tick_that_cannot_be_made(self):
        no_pll = "part = hx1k; package = vq100; place clk, H, run = 15, 1, 2; "
        for board, tick, advice in (
            (no_pll + "oscillator = 12 MHz;", 24, "this tick should work with --gear 2"),
            (no_pll + "oscillator = 12 MHz;", 13, "a tick of 12 MHz should work with --gear 1"),
            (HX1K + "oscillator = 12 MHz;", 288, "this tick should work with --gear 4"),
            (HX1K + "oscillator = 12 MHz; gear = 2;", 18, "this tick should work with --gear 1"),
        ):
            self.assertIn(advice, self.plan(small_camera(board, f"{tick} MHz")))


class Flow(WithTools):
    """Each of these runs the FPGA tools. pinout_test.py does that once under the sanitizers."""

    def build(self, camera, *args, status=0):
        self.write("cam.ccd", camera)
        return self.ccdtc("bitstream", "cam.ccd", "-o", "out", *args, status=status)

    def needed(self, stdout):
        return dict(re.findall(r"  ([a-z ]+): needs .*?([\d.]+) MHz is needed", stdout))

    def follow(self, advice, board, tick):
        """Builds with the first tick and gear that the error offers."""
        offer = re.search(r"should work with --gear (\d)(?:; write 'tick (.*);')?", advice)
        return self.build(small_camera(board, offer[2] or tick), "--gear", offer[1]).stdout

    def test_only_the_allowance_makes_a_half_period_path_fail(self):
        # Half of 1 / 250 MHz, less a tenth of the longest period: 2 ns - 0.533 ns, or 340.91 MHz.
        board = HX1K + "oscillator = 218.75 MHz +- 31.25 MHz; gear = 2;"
        stderr = self.build(small_camera(board, "437.5 MHz"), "--seeds", "1", status=1).stderr
        self.assertIn("the falling edge needs 340.91 MHz", stderr)
        self.assertGreater(float(re.search(r"reaches only ([\d.]+)", stderr)[1]), 250)

    def test_the_internal_oscillator_divided(self):
        stdout = self.build(small_camera(INTERNAL + "oscillator = 48 MHz;", "24 MHz")).stdout
        self.assertEqual(self.needed(stdout), {"core clock": "28.80"})
        netlist = (self.dir / "out/cam_netlist.v").read_text()
        self.assertIn('.CLKHF_DIV("0b01")', netlist)
        self.assertNotIn("SB_PLL40", netlist)

        # 100 us are 2880 periods at 28.8 MHz.
        self.assertIn(".SETTLING_BITS(12)", (self.dir / "out/cam_top.v").read_text())

    def test_the_internal_oscillator_through_the_pll(self):
        # 1 / 46.2 MHz, less 2.5 % of 1 / 37.8 MHz, is 20.98 ns.
        camera = small_camera(INTERNAL + "oscillator = 24 MHz +- 10 %;", "42 MHz")
        self.assertEqual(self.needed(self.build(camera).stdout), {"core clock": "47.66"})
        netlist = (self.dir / "out/cam_netlist.v").read_text()
        self.assertIn('.CLKHF_DIV("0b01")', netlist)
        self.assertIn("SB_PLL40_CORE", netlist)

    def test_following_the_advice_for_a_tick_that_cannot_be_made(self):
        # The advice is 288 MHz at gear 4. The outputs' period of 6.944 ns can lose 2.5 % to jitter,
        # and half of it can also lose 10 % of the period to the duty cycle.
        board = HX1K + "oscillator = 12 MHz;"
        stdout = self.follow(self.plan(small_camera(board, "290 MHz")), board, "290 MHz")
        self.assertEqual(
            self.needed(stdout),
            {"core clock": "73.85", "output clock": "147.69", "falling edge": "192.00"},
        )

    def test_following_the_advice_for_missed_timing(self):
        board = UP5K + "oscillator = 12 MHz; place clk = 35;"
        advice = self.build(small_camera(board, "168 MHz"), "--seeds", "1", status=1).stderr
        self.assertIn("timing is not met", advice)
        self.assertIn("falling edge", self.follow(advice, board, "168 MHz"))


if SANITIZED:
    del Flow
