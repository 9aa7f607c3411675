"""A small camera with a board, and a way to run the tools that the tests need."""

import shutil
import subprocess
from pathlib import Path

from harness import Case

# Odd lengths everywhere, a three-level pin with codes, and an inverted one.
CAMERA = """
device cam;
tick 96 MHz;
param lines = 2 in 1 .. 7;
pin V { low = -9 V; mid = 0 V; high = 9 V; }
pin H { low = 0 V; high = 5 V; }
signal wire;
driver V { code low = 0; code mid = 1; code high = 3, 2; }
driver H { inverted; }
rating levels: [V, H] in -9 V .. 9 V;
wave pixel { H = high; wait 1 tick; H = low; wait 2 ticks; }
wave line { V = mid; wait 5 ticks; V = low, wire = high; repeat 4 { pixel; } wire = low; }
mode short { pixel; }
mode long { V = high; wait 3 ticks; repeat lines { line; } wait 1 tick; }
"""
BOARD = """
board {
    part = "iCE40HX1K"; package = "tq144"; oscillator = 12 MHz;
    place clk = 21; place rst = 44;
    place run, mode = 1, 2; place lines = 3, 4, 7;
    place V = 112, 113; place H = 114; place wire = 115; place frame_start = 116;
}
"""

ACCEPTED = 2  # the exit status of WithTools.plan() for a design that gets as far as the tools


def yosys_cells():
    return Path(shutil.which("yosys")).resolve().parents[1] / "share/yosys/ice40/cells_sim.v"


def small_camera(board, tick="48 MHz", pulse=4):
    """One clock pin and one signal, with the entries of its board section on line 3."""
    return f"""device cam; tick {tick}; pin H {{ low = 0 V; high = 5 V; }} signal s;
        rating r: H in 0 V .. 5 V; idle {{ wait 40 ticks; }}
        board {{ {board} }}
        mode read {{ H = high, s = high; wait {pulse} ticks; H = low, s = low; wait 40 ticks; }}
    """


class WithTools(Case):
    def plan(self, text, *args, status=1):
        """What `bitstream` says when no tool is installed."""
        self.write("cam.ccd", text)
        env = {"PATH": str(self.dir)}
        return self.ccdtc("bitstream", "cam.ccd", "-o", "out", *args, status=status, env=env).stderr

    def tool(self, *args, status=0):
        done = subprocess.run(args, cwd=self.dir, capture_output=True, text=True, timeout=600)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done.stdout
