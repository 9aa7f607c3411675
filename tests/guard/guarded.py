"""What the guard's tests share."""

import re
import subprocess

from harness import Case


class Guarded(Case):
    def tool(self, *command):
        done = subprocess.run(
            list(map(str, command)), cwd=self.dir, capture_output=True, encoding="utf-8"
        )
        self.assertEqual((done.returncode, done.stderr), (0, ""), done.stdout)
        return done.stdout

    def build(self, description, *flags):
        """Returns the text of DEVICE_guarded.v, and sets `device` and `printed`."""
        self.printed = self.ccdtc("build", description, "--guard", "-o", ".", *flags).stdout
        (path,) = self.dir.glob("*_guarded.v")
        self.device = path.stem.removesuffix("_guarded")
        return path.read_text()

    def write_aiger(self, top, *files, options=""):
        """Writes TOP.aig. Every register of the source stays a latch of its own."""
        self.tool(
            "yosys",
            "-q",
            "-p",
            f"hierarchy -top {top}; proc; flatten; async2sync; opt_expr; wreduce; techmap; "
            f" dffunmap; opt_clean; "
            f"setundef -zero -init; abc -fast -g AND; aigmap; opt_clean; "
            f"write_aiger {options} {top}.aig",
            *files,
        )

    def is_never_high(self, top, *files):
        """Whether PDR proves that the module's only output stays low for ever."""
        self.write_aiger(top, *files, options="-zinit")
        said = self.tool("yosys-abc", "-c", f"read {top}.aig; strash; scorr; pdr")
        self.assertRegex(said, "Property proved|was asserted in frame")
        return "Property proved" in said


def ports_of(verilog, module, direction):
    """The width of each port of a module, by name."""
    ports = re.search(rf"(?s)module {module} \((.*?)\);", verilog)[1]
    found = re.findall(rf"{direction} +(?:wire|reg) +(?:\[(\d+):0\] )?([\w$]+)", ports)
    return {name: int(top or 0) + 1 for top, name in found}
