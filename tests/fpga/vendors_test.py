"""The top levels for the Xilinx 7 series and the ECP5, and the boards that get none."""

import json
import re
from collections import Counter

from boards import CAMERA, WithTools
from harness import SANITIZED, SOURCE
from netlist_test import MODEL_MAIN

PLACES = """place clk = E3; place !rst = C2; place run = A8; fix mode = long; fix lines = 3;
    place V = G13, B11; place H = A11; place wire = D12; place frame_start = D13;"""
PLAIN = {"cam.v", "cam_model.c", "cam_model.h", "cam.sdc", "cam.xdc", "cam_nextpnr.sdc"}
ARTIX, ECP5, OTHER = "xc7a35t", "LFE5U-25F", "10M08SAE144"


class WithBoard(WithTools):
    def build(self, part, mhz, *flags, entries=PLACES, camera=CAMERA, status=0):
        board = f"""board {{ part = "{part}"; package = "p"; oscillator = {mhz} MHz;
            standard = "LVCMOS33"; {entries} }}"""
        self.write("cam.ccd", camera + board)
        for path in self.dir.glob("out/*"):
            path.unlink()
        return self.ccdtc("build", "cam.ccd", "-o", "out", *flags, status=status)

    def files(self):
        return {path.name for path in self.dir.glob("out/*")}

    def text(self, name):
        return (self.dir / "out" / name).read_text()


class Planning(WithBoard):
    def test_the_names_of_parts(self):
        xilinx = "XC7A35T-1CSG324C xc7a35ticsg324-1L xc7s25 xc7k325t-2 xc7z020clg400-1 XA7Z010"
        for suffix, names in (
            ("xdc", xilinx + " 7a100t Artix-7"),
            ("lpf", "LFE5U-25F-6BG256C lfe5um5g-85f LAE5UM-45F ECP5-12k"),
        ):
            for part in names.split():
                with self.subTest(part):
                    self.assertEqual(self.build(part, 12).stderr, "")
                    self.assertEqual(self.files(), PLAIN | {"cam_top.v", f"cam_top.{suffix}"})

    def test_the_xdc_has_the_oscillator_and_the_pins(self):
        done = self.build(ARTIX, 100)
        self.assertIn("lines is fixed at 3", done.stdout)
        self.assertIn("pull up    A11   H", done.stdout)
        for line in (
            "create_clock -name clk -period 10 [get_ports {clk}]",
            "set_property PACKAGE_PIN E3 [get_ports {clk}]",
            "set_property PACKAGE_PIN B11 [get_ports {V[1]}]",
            "set_property IOSTANDARD LVCMOS33 [get_ports {run}]",
            "set_property PULLUP TRUE [get_ports {H}]",
            "set_property PULLUP TRUE [get_ports {rst}]",
            "set_property PULLDOWN TRUE [get_ports {V[0]}]",
        ):
            self.assertIn(line, self.text("cam_top.xdc").splitlines())
        self.assertNotRegex(self.text("cam.xdc"), "PACKAGE_PIN (E3|C2)")

    def test_the_lpf_has_the_oscillator_and_the_pins(self):
        self.build(ECP5, 12, entries=PLACES + "skew = 3 ns;")
        for line in (
            'FREQUENCY PORT "clk" 12 MHZ;',
            'LOCATE COMP "V[1]" SITE "B11";',
            'IOBUF PORT "clk" IO_TYPE=LVCMOS33;',
            'IOBUF PORT "H" PULLMODE=UP;',
            'IOBUF PORT "rst" PULLMODE=UP;',
            'CLOCK_TO_OUT PORT "H" MAX 1.5 ns MIN -1.5 ns CLKPORT "clk" CLKOUT PORT "V[0]";',
        ):
            self.assertIn(line, self.text("cam_top.lpf").splitlines())

    def test_the_board_s_gear_does_not_change_the_ports(self):
        done = self.build(ARTIX, 100, entries=PLACES + "gear = 4;")
        self.assertIn("give --gear 4", done.stderr)
        self.assertIn("output reg  H", self.text("cam.v"))
        self.build(ARTIX, 100, "--gear", "2", entries=PLACES + "gear = 4;")
        self.assertIn("output reg  [1:0] H", self.text("cam.v"))

    def test_a_tick_that_cannot_be_made(self):
        # From 25 MHz, the VCO is a multiple of 12.5 MHz, and 575 / 6 comes nearest to 96.
        errors = self.build(ECP5, 25, status=1).stderr
        self.assertRegex(errors, r"cam.ccd:\d+:\d+: error: the PLL cannot make a tick of 96 MHz")
        self.assertIn("the nearest that it can is 95.8333 MHz", errors)
        self.assertIn("'tick 25 MHz * 23 / 6;'", errors)
        self.assertEqual(self.files(), set())
        self.build(ECP5, 25, camera=CAMERA.replace("96 MHz", "25 MHz * 23 / 6"))

    def test_a_tick_that_another_gear_can_make(self):
        fast = self.build(ARTIX, 100, "-Dtick=500MHz", status=1)
        self.assertIn("this tick should work with --gear 2", fast.stderr)
        # The core clock would be 3 MHz, which is below 600 MHz / 128.
        slow = self.build(ARTIX, 100, "-Dtick=24MHz", "--gear", "8", status=1)
        self.assertIn("this tick should work with --gear 1", slow.stderr)

    def test_the_duty_cycle_error_is_in_the_proof(self):
        # A tick is 10.417 ns. The MMCM takes 0.4 ns from it, and the PLL a tenth of two ticks.
        for part, holds, fails in ((ARTIX, 10.01, 10.02), (ECP5, 8.33, 8.34)):
            for least, gear, status in ((holds, 2, 0), (fails, 2, 1), (10.41, 1, 0)):
                camera = CAMERA + f"limit h_high: width(H) >= {least} ns;"
                self.build(part, 12, "--gear", gear, camera=camera, status=status)

    def test_an_oscillator_that_cannot_be_used(self):
        self.assertIn("of 10 to 800 MHz", self.build(ARTIX, 8, status=1).stderr)
        self.assertIn("of 10 to 400 MHz", self.build(ECP5, 480, status=1).stderr)
        internal = PLACES.replace("E3", '"internal"')
        self.assertIn("internal osc", self.build(ECP5, 12, entries=internal, status=1).stderr)

    def test_the_skew_must_be_a_time_above_zero(self):
        self.assertIn("above 0", self.build(ECP5, 12, entries="skew = 0 ns;", status=1).stderr)
        self.assertIn("a time", self.build(ECP5, 12, entries="skew = 1 V;", status=1).stderr)

    def test_bitstream_says_to_use_build(self):
        for part in (ARTIX, ECP5):
            self.build(part, 12)
            done = self.ccdtc("bitstream", "cam.ccd", "-o", "bits", status=1)
            self.assertIn("use 'ccdtc build'", done.stderr)


class NoTopLevel(WithBoard):
    def test_another_part_needs_the_right_oscillator(self):
        errors = self.build(OTHER, 48, status=1).stderr
        self.assertRegex(errors, r"cam.ccd:\d+:\d+: error: the oscillator gives 48 MHz, but .* 96")
        self.assertIn("this tick should work with --gear 2", errors)
        self.assertEqual(self.files(), set())
        self.assertEqual(self.build(OTHER, 48, "--gear", "2", entries="place clk = 1;").stderr, "")
        self.assertEqual(self.files(), PLAIN)
        self.assertIn("PACKAGE_PIN 1 [get_ports {clk}]", self.text("cam.xdc"))

    def test_what_only_a_top_level_could_do_is_a_warning(self):
        for part, flags in ((OTHER, ()), (ARTIX, ("--bus", "apb")), (ECP5, ("--bus", "apb"))):
            errors = self.build(part, 96, *flags).stderr
            self.assertRegex(errors, "warning: no top level .*missing-top-level")
            self.assertIn("you must set lines to 3", errors)
            self.assertIn("must invert rst", errors)
            self.assertNotIn("cam_top.v", self.files())
            self.assertNotIn("PACKAGE_PIN C2", self.text("cam.xdc"))

    def test_an_incomplete_board_keeps_its_files(self):
        errors = self.build(ARTIX, 96, "-Werror", entries="place clk = E3;").stderr
        self.assertIn("pin H is not placed", errors)
        self.assertEqual(self.files(), PLAIN)
        self.assertIn("PACKAGE_PIN E3", self.text("cam.xdc"))

    def test_a_wrong_oscillator_is_never_put_on_the_sequencer(self):
        for flags in ((), ("--bus", "apb")):
            errors = self.build(ARTIX, 100, *flags, entries="place clk = E3;").stderr
            self.assertRegex(errors, "(?s)warning: .*must make a clock of 96 MHz")
            self.assertNotIn("PACKAGE_PIN E3", self.text("cam.xdc"))

    def test_a_right_oscillator_builds_though_no_pll_can_take_it(self):
        self.assertIn("warning", self.build(ARTIX, 5, "-Dtick=20MHz", "--gear", "4").stderr)
        self.assertEqual(self.files(), PLAIN)


class Synthesis(WithBoard):
    def synthesize(self, command, top, *files):
        script = f"read_verilog {' '.join(files)}; {command} -top {top}; write_json net.json"
        self.tool("yosys", "-q", "-p", script)
        return json.loads((self.dir / "net.json").read_text())["modules"][top]

    def check_top(self, command, register, driver, pll):
        """Each output bit has its own register and driver. Gives the PLL's parameters."""
        top = self.synthesize(command, "cam_top", "out/cam.v", "out/cam_top.v")
        self.assertEqual(set(top["ports"]), {"clk", "rst", "run", "V", "H", "wire", "frame_start"})
        cells = top["cells"].values()
        counts = Counter(cell["type"] for cell in cells)
        self.assertEqual((counts[register], counts[driver], counts[pll]), (5, 5, 1))
        (found,) = (cell["parameters"] for cell in cells if cell["type"] == pll)
        return {
            name: int(value, 2) if re.fullmatch("[01]{32}", value) else value.strip()
            for name, value in found.items()
        }

    def test_xilinx(self):
        # 100 MHz / 5 * 48 = 960 MHz, which gives 48 MHz by 20 and 24 MHz by 40.
        self.build(ARTIX, 100, "--gear", "4")
        mmcm = self.check_top("synth_xilinx -flatten", "ODDR", "OBUFT", "MMCME2_BASE")
        self.assertEqual(
            {name: float(value) for name, value in mmcm.items()},
            {
                "CLKIN1_PERIOD": 10,
                "DIVCLK_DIVIDE": 5,
                "CLKFBOUT_MULT_F": 48,
                "CLKOUT1_DIVIDE": 20,
                "CLKOUT2_DIVIDE": 40,
            },
        )

    def test_ecp5(self):
        # 12 MHz * 48 = 576 MHz, which gives 48 MHz by 12 and 12 MHz by 48.
        self.build(ECP5, 12, "--gear", "8")
        if not SANITIZED:
            pll = self.check_top("synth_ecp5", "ODDRX1F", "TRELLIS_IO", "EHXPLLL")
            dividers = [pll[f"CLK{name}_DIV"] for name in ("I", "FB", "OP", "OS", "OS2")]
            self.assertEqual(dividers, [1, 1, 48, 12, 48])

    def test_equal_output_registers_stay_apart(self):
        twins = CAMERA + "signal twin; tie twin = wire;"
        self.ccdtc("build", self.write("cam.ccd", twins), "-o", "out")
        self.write("merged.v", self.text("cam.v").replace("(* keep *)", ""))
        for file, is_shared in () if SANITIZED else (("out/cam.v", False), ("merged.v", True)):
            ports = self.synthesize("synth_ecp5", "cam", file)["ports"]
            self.assertEqual(ports["wire"]["bits"] == ports["twin"]["bits"], is_shared)


TICKS = 400
INITIAL = "00100"

# The pins are read once in each tick of 96 MHz, at a moment when no clock changes.
BENCH = """
`timescale 1ns / 1fs
module bench;
    reg clk = 0, may_lock = 0, rst_n = 1;
    wire [1:0] V;
    wire H, w, frame_start;
    cam_top top(.clk(clk), .rst(rst_n), .run(1'b1), .V(V), .H(H), .\\wire (w),
                .frame_start(frame_start));
    always #(500.0 / `MHZ) clk = ~clk;

    task ticks(input integer count);
        begin
            repeat (count) #(1000.0 / 96) $display("%b%b%b%b", V, H, w, frame_start);
            $display("--");
        end
    endtask

    initial begin
        #1.3 ticks(40);
        may_lock = 1; ticks(`TICKS);
        may_lock = 0; ticks(1);
        may_lock = 1; ticks(`TICKS);
        rst_n = 0; ticks(1);
        rst_n = 1; ticks(`TICKS);
        $finish;
    end
endmodule
"""


class Simulation(WithBoard):
    def model_ticks(self):
        """The C model's waveform from its first change, which is the same at every gear."""
        self.build(ARTIX, 96)
        self.write("main.c", MODEL_MAIN % TICKS)
        self.tool("cc", "-o", "model", "main.c", "out/cam_model.c")
        return re.sub(f"^({INITIAL}\n)+", "", self.tool("./model"))

    def pin_ticks(self, mhz):
        self.write("bench.v", BENCH)
        sources = ("bench.v", SOURCE / "tests/fpga/primitives.v", *self.dir.glob("out/*.v"))
        self.tool("iverilog", "-g2012", "-s", "bench", f"-DMHZ={mhz}", f"-DTICKS={TICKS}", *sources)
        return self.tool("vvp", "-n", "a.out").split("--\n")[:6]

    def follows(self, pins, model):
        """Off, then the initial levels, then the model's waveform to the tick."""
        found = re.fullmatch(f"(?s)(?:zzzzz\n)+(?:{INITIAL}\n)+(.*)", pins)
        return bool(found) and len(found[1].split()) > TICKS // 4 and model.startswith(found[1])

    def test_every_gear_follows_the_model(self):
        model = self.model_ticks()
        # From 64 MHz, the MMCM's multiplier has a fraction.
        for part, mhz, gear in [
            (part, mhz, gear) for part, mhz in ((ARTIX, 64), (ECP5, 12)) for gear in (1, 2, 4, 8)
        ]:
            with self.subTest(part=part, gear=gear):
                self.build(part, mhz, "--gear", gear, *["--guard"] * (gear > 2))
                unlocked, first, lock_lost, second, in_reset, third = self.pin_ticks(mhz)
                self.assertEqual(set((unlocked + lock_lost + in_reset).split()), {"zzzzz"})
                for run in (first, second, third):
                    self.assertTrue(self.follows(run, model), run)

    def test_a_right_oscillator_needs_no_pll_and_a_wrong_one_is_seen(self):
        model = self.model_ticks()
        for part in (ARTIX, ECP5):
            self.build(part, 96)
            self.assertRegex(self.text("cam_top.v"), r"\.USE_(MMCM|PLL)\(0\)")
            self.assertTrue(self.follows(self.pin_ticks(96)[5], model))
        self.assertFalse(self.follows(self.pin_ticks(100)[5], model))
