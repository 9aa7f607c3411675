"""The guard in a bitstream, and the serializer behind it."""

import os
import shutil

from guarded import Guarded
from harness import LONG, SOURCE

CAMERA = """
    device cam; tick 12 MHz;
    signal A;
    mode m { A = high; wait 10 us; A = low; wait 10 us; }
    board { part = "lp384"; package = "cm49"; oscillator = 12 MHz;
            place clk, A, tripped = A1, A2, A3; fix run = 1; }
"""

# Stands in for nextpnr while the design has a guard, and is nextpnr otherwise.
NEXTPNR = """
    #!/bin/sh
    grep -q cam_guarded top.v || exec {real} "$@"
    echo "Info: ICESTORM_LC: {cells}/ 384" >nextpnr.log
    {ending}
"""

SERIALIZER_BENCH = """
    module bench;
        reg fast = 0, slow = 0, rst = 1;
        wire [3:0] pair;
        ccdtc_serializer #(.BITS(2), .STOPPED(2'b10)) serializer (slow, fast, rst, 8'h55, pair);
        always #1 fast = !fast;
        always #2 slow = !slow;
        initial begin
            #8.5 rst = 0;
            #40 $display("%b", pair);
            serializer.phase = 0;
            #40 $display("%b", pair);
            $finish(0);
        end
    endmodule
"""


class Bitstream(Guarded):
    def bitstream(self, *flags, **options):
        self.write("cam.ccd", CAMERA)
        return self.ccdtc("bitstream", "cam.ccd", "-o", "out", *flags, **options)

    def with_nextpnr(self, cells, ending):
        script = NEXTPNR.format(real=shutil.which("nextpnr-ice40"), cells=cells, ending=ending)
        (self.dir / self.write("bin/nextpnr-ice40", script)).chmod(0o755)
        return {"PATH": f"{self.dir}/bin:{os.environ['PATH']}"}

    def test_it_is_included_unless_it_is_refused(self):
        done = self.bitstream("--no-guard", "-Werror")
        self.assertIn("the guard is left out", done.stdout)
        self.assertIn("package pin A3 is not driven", done.stdout)
        self.assertFalse((self.dir / "out/cam_guarded.v").exists())
        self.assertIn("the guard is included", self.bitstream("-Werror").stdout)
        self.assertIn("set_io tripped A3", (self.dir / "out/cam.pcf").read_text())
        self.assertIn("guard$stop", (self.dir / "out/cam_netlist.v").read_text())

    def test_a_design_that_fits_only_without_it_gets_a_warning(self):
        env = self.with_nextpnr(400, "exit 1")
        self.bitstream("-Werror", env=env, status=1)
        self.assertFalse((self.dir / "out").exists())
        done = self.bitstream(env=env)
        self.assertRegex(done.stderr, r"cam.ccd:4:1: warning: .* not fit \[-Wguard-left-out\]")
        self.assertTrue((self.dir / "out/cam.bin").exists())

    def test_so_does_one_that_meets_its_timing_only_without_it(self):
        slow = """sed -i 's/"achieved": [0-9.]*/"achieved": 11/' report.json"""
        env = self.with_nextpnr(0, f'{shutil.which("nextpnr-ice40")} "$@"; {slow}')
        self.assertIn("does not meet its timing", self.bitstream("--seeds", 1, env=env).stderr)

    def test_a_placement_that_never_ends_is_stopped(self):
        # The real limit takes seconds, so the short run only sends its signal.
        env = self.with_nextpnr(350, "while :; do :; done" if LONG else "kill -XCPU $$")
        self.assertIn("350 logic cells could not", self.bitstream("--seeds", 1, env=env).stderr)

    def test_a_serializer_that_has_stopped_gives_the_initial_levels(self):
        template = SOURCE / "rtl_templates/ccdtc_serializer.v"
        self.tool("iverilog", self.write("bench.v", SERIALIZER_BENCH), template)
        self.assertEqual(self.tool("vvp", "-n", "a.out").split(), ["0101", "1010"])
