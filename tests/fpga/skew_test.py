"""OpenSTA reads the SDC and XDC files, and finds a planted skew.

Yosys maps the design to a few cells whose delays are made up. A cell takes 1 ns more for each pF on
its output, so a load on a port plants a skew.
"""

import re

from boards import CAMERA
from harness import SANITIZED
from vendors_test import ARTIX, PLACES, WithBoard


def cell(name, inputs, outputs, arcs, delay):
    """A Liberty cell, in which each output has each arc: an input and the type of its timing."""
    tables = "".join(
        f'cell_{edge}(load) {{ values("{delay}, {delay + 10}"); }} '
        f'{edge}_transition(load) {{ values("0, 0"); }} '
        for edge in ("rise", "fall")
    )
    timing = "".join(f'timing() {{ related_pin: "{pin}"; {kind}; {tables} }}' for pin, kind in arcs)
    pins = [f"pin({pin}) {{ direction: input; }}" for pin in inputs.split()]
    pins += [f"pin({pin}) {{ direction: output; {timing} }}" for pin in outputs.split()]
    return f"cell({name}) {{ {' '.join(pins)} }}\n"


FOLLOWS = "timing_sense: positive_unate"
RISING, FALLING = "timing_type: rising_edge", "timing_type: falling_edge"
LIBRARY = (
    'library(cells) { time_unit: "1ns"; capacitive_load_unit(1, pf); delay_model: table_lookup;\n'
    + "".join(
        f"{name}_threshold_pct_{edge}: {percent};\n"
        for name, percent in (("input", 50), ("output", 50), ("slew_lower", 20), ("slew_upper", 80))
        for edge in ("rise", "fall")
    )
    + 'lu_table_template(load) { variable_1: total_output_net_capacitance; index_1("0, 10"); }\n'
    + cell("AND", "A B", "Y", [("A", FOLLOWS), ("B", FOLLOWS)], 0)
    + cell("NOT", "A", "Y", [("A", "timing_sense: negative_unate")], 0)
    + cell("BUF", "A", "Y", [("A", FOLLOWS)], 0)
    + cell("DFF", "C D R", "Q", [("C", RISING)], 3)
    + cell("BUFG", "I", "O", [("I", FOLLOWS)], 2)
    + cell("ODDR", "C CE D1 D2 R S", "Q", [("C", RISING), ("C", FALLING)], 1)
    + cell("OBUFT", "I T", "O", [("I", FOLLOWS), ("T", FOLLOWS)], 3)
    + cell(
        "MMCME2_BASE",
        "CLKIN1 CLKFBIN RST PWRDWN",
        "CLKOUT1 CLKOUT2 CLKFBOUT LOCKED",
        [("CLKIN1", FOLLOWS)],
        0,
    )
    + "}\n"
)

MAPPING = """read_verilog {files}; hierarchy -top {top}
    proc; techmap; opt -fast -nodffe -nosdff
    dfflegalize -cell $_DFF_PP0_ 01 -cell $_DFF_PP1_ 01; aigmap; opt_clean -purge
    chtype -map $_AND_ AND; chtype -map $_NOT_ NOT
    chtype -map $_DFF_PP0_ DFF; chtype -map $_DFF_PP1_ DFF
    splitnets; insbuf -buf BUF A Y; write_verilog -noattr -noexpr net.v
"""

# Vivado always propagates clocks. Its set_property is not SDC.
XDC_STAND_INS = """proc set_property {name value ports} { if {$ports == ""} { error "no port" } }
"""


class Skew(WithBoard):
    def map_cells(self, top, files):
        self.write("cells.lib", LIBRARY)
        self.tool("yosys", "-q", "-p", MAPPING.format(top=top, files=files))
        # OpenSTA does not read the primitives' parameters.
        self.write("net.v", re.sub(r"(?s)#\(\n.*?\n  \)", "", (self.dir / "net.v").read_text()))
        self.top = top

    def worst_slack(self, constraints, loads):
        """Of the outputs, after the constraints were read without a complaint."""
        script = f"read_liberty cells.lib\nread_verilog net.v\nlink_design {self.top}\n"
        script += XDC_STAND_INS + f"read_sdc out/{constraints}\n"
        script += "set_propagated_clock [all_clocks]\n" * constraints.endswith(".xdc")
        script += "".join(f"set_load {pf} [get_ports {{{port}}}]\n" for port, pf in loads.items())
        script += "report_checks -path_delay min_max -format end -group_count 99\n"
        self.write("run.tcl", script)
        report = self.tool("sh", "-c", "sta -no_splash -exit run.tcl 2>&1")
        self.assertNotRegex(report, "Warning|Error")
        slacks = re.findall(r"(?m)^(\S+) \(output\) .* (\S+) \((?:MET|VIOLATED)\)", report)
        self.assertEqual({port for port, _ in slacks}, {"V[1]", "H", "wire"})
        return min(float(slack) for _, slack in slacks)

    def check(self, constraints, margin):
        # Equal delays are no skew. A late output fails, and so does a late reference.
        every = dict.fromkeys(("V[0]", "V[1]", "H", "wire"), 4)
        for loads, skew in ((every, 0), ({"H": 2.3}, 2.3), ({"V[0]": 2.3}, 2.3)):
            self.assertAlmostEqual(self.worst_slack(constraints, loads), margin - skew, 2)

    def test_the_sequencer_alone(self):
        camera = CAMERA + 'input go; silence "unused-input";'
        self.ccdtc("build", self.write("cam.ccd", camera), "-o", "out")
        self.map_cells("cam", "out/cam.v")
        self.check("cam.sdc", 0.5)
        self.check("cam.xdc", 0.5)

    def test_a_register_block(self):
        self.ccdtc("build", self.write("cam.ccd", CAMERA), "-o", "out", "--bus", "apb")
        if not SANITIZED:
            self.map_cells("cam_apb", "out/cam.v out/cam_apb.v")
            self.check("cam.sdc", 0.5)

    def test_the_top_level(self):
        # OpenSTA does not derive an MMCM's clocks, so this one gives the frequency that it takes.
        self.build(ARTIX, 48, "--gear", "2", entries=PLACES + "skew = 0.6 ns;")
        if not SANITIZED:
            self.map_cells("cam_top", "out/cam.v out/cam_top.v")
            self.check("cam_top.xdc", 0.3)
            # The path that turns the outputs on would otherwise count as skew.
            self.write("out/timed.xdc", re.sub(".* -through .*", "", self.text("cam_top.xdc")))
            self.assertLess(self.worst_slack("timed.xdc", {}), 0)
