"""What `build` gives another vendor's project: SDC, XDC and a depfile."""

import os
import shutil

from boards import BOARD, CAMERA, WithTools, yosys_cells
from harness import CCDTC, SOURCE

ARTIX = """input go;
    silence "unused-input";
    board { part = "xc7a35t"; package = "cpg236"; oscillator = 96 MHz; standard = "LVCMOS33";
            place clk = "w5"; place V = "A14", "A16"; }"""

# Both formats are Tcl: with these stand-ins, Yosys's interpreter prints what a vendor's would get.
STAND_INS = """
proc get_ports {name} { return $name }
proc get_clocks {name} { return $name }
proc all_clocks {} {}
foreach command {create_clock create_generated_clock set_false_path set_max_delay set_output_delay
                 set_propagated_clock set_property} {
    proc $command {args} "puts \\"> $command \\[join \\$args\\]\\""
}
"""


class Constraints(WithTools):
    def commands(self, name):
        self.write("read.tcl", STAND_INS + f"source out/{name}\n")
        lines = self.tool("yosys", "-Q", "-T", "-c", "read.tcl").splitlines()
        return [line[2:] for line in lines if line.startswith("> ")]

    def test_sdc(self):
        self.ccdtc("build", self.write("cam.ccd", CAMERA + ARTIX), "-o", "out")
        self.assertEqual(
            self.commands("cam.sdc")[:2],
            ["create_clock -name clk -period 10.416 clk", "set_false_path -from go -to clk"],
        )
        self.ccdtc("build", "cam.ccd", "-o", "out", "--gear", "4")
        self.assertEqual(self.commands("cam.sdc")[0], "create_clock -name clk -period 41.666 clk")

    def test_the_period_allows_for_the_tolerance(self):
        fast = ARTIX.replace("96 MHz", "96 MHz +- 4 %")  # 99.84 MHz
        self.ccdtc("build", self.write("cam.ccd", CAMERA + fast), "-o", "out")
        self.assertEqual(self.commands("cam.sdc")[0], "create_clock -name clk -period 10.016 clk")

    def test_the_sdc_files_are_plain_commands(self):
        self.ccdtc("build", self.write("cam.ccd", CAMERA + ARTIX), "-o", "out", "--bus", "apb")
        text = (self.dir / "out/cam.sdc").read_text()
        self.assertNotRegex(text, r"(?m)^set |\$")
        false_paths = [line for line in text.splitlines() if line.startswith("set_false_path")]
        self.assertEqual([" -to " in line for line in false_paths], [True] * 3)
        self.assertEqual(
            self.commands("cam_nextpnr.sdc"),
            [
                "create_clock -name clk -period 10.416 clk",
                "create_clock -name bus -period 10 s_apb_pclk",
            ],
        )

    def test_xdc(self):
        self.ccdtc("build", self.write("cam.ccd", CAMERA + ARTIX), "-o", "out")
        commands = self.commands("cam.xdc")
        for wanted in (
            "IOB TRUE V[*]",
            "IOB TRUE H",
            "PACKAGE_PIN W5 clk",
            "PACKAGE_PIN A16 V[1]",
            "IOSTANDARD LVCMOS33 V[0]",
        ):
            self.assertIn(f"set_property {wanted}", commands)

    def test_a_register_block_has_its_clock_and_crossings(self):
        self.write("cam.ccd", CAMERA + ARTIX)
        for bus, clock in (
            ("apb", "s_apb_pclk"),
            ("axi-lite", "s_axi_aclk"),
            ("wishbone", "wb_clk_i"),
        ):
            self.ccdtc("build", "cam.ccd", "-o", "out", "--bus", bus)
            self.assertIn(f"create_clock -name bus -period 10 {clock}", self.commands("cam.sdc"))
        self.assertIn("set_max_delay -from bus -to clk 10.416", self.commands("cam.sdc"))
        self.assertIn("set_max_delay -datapath_only -from clk -to bus 10", self.commands("cam.xdc"))

    def test_an_ice40_s_pins_stay_out_of_the_xdc(self):
        self.ccdtc("build", self.write("cam.ccd", CAMERA + BOARD), "-o", "out")
        self.assertNotIn("PACKAGE_PIN", " ".join(self.commands("cam.xdc")))

    def test_the_ice40_templates_lint(self):
        templates = sorted(SOURCE.glob("rtl_templates/*_ice40_*.v"))
        self.assertEqual(len(templates), 2)
        self.write("cells.vlt", '`verilator_config\nlint_off -file "*cells_sim.v"\n')
        for template in templates:
            self.tool(
                "verilator",
                "--lint-only",
                "-Wall",
                "-Wno-PINMISSING",
                "-Wno-TIMESCALEMOD",
                "-DBLACKBOX",
                "-DNO_ICE40_DEFAULT_ASSIGNMENTS",
                "cells.vlt",
                template,
                "-v",
                yosys_cells(),
            )


class Depfile(WithTools):
    def age_everything_but(self, name):
        for path in self.dir.rglob("*"):
            os.utime(path, (2e9, 2e9 + 10 * (path == self.dir / name)))

    def test_make_follows_an_include_with_awkward_characters(self):
        self.write("a $b #c/sensor.ccd", CAMERA)
        self.write("cam.ccd", 'include "a $b #c/sensor.ccd";')
        self.ccdtc("build", "cam.ccd", "-o", "out", "--depfile", "out/cam.d")
        self.write("Makefile", "out/cam.v:\n\ttrue\ninclude out/cam.d\n")
        self.age_everything_but("Makefile")
        self.tool("make", "-q")
        self.age_everything_but("a $b #c/sensor.ccd")
        self.tool("make", "-q", status=1)
        (self.dir / "a $b #c/sensor.ccd").unlink()
        self.tool("make")

    def test_a_path_that_make_cannot_read_is_refused(self):
        done = self.ccdtc(
            "build", self.write("a;b.ccd", CAMERA), "-o", "out", "--depfile", "d", status=2
        )
        self.assertIn("cannot be named", done.stderr)
        self.assertFalse((self.dir / "out").exists())

    def test_the_example_makefile(self):
        for name in ("Makefile", "kaf-6302le-camera.ccd"):
            shutil.copyfile(SOURCE / "examples" / name, self.dir / name)
        make = ("make", f"CCDTC={CCDTC}")
        self.tool(*make)
        self.assertIn("sensors/kaf-6302le.ccd", (self.dir / "generated/kaf_6302le.d").read_text())
        self.tool(*make, "-q")
        self.age_everything_but("kaf-6302le-camera.ccd")
        self.tool(*make, "-q", status=1)
