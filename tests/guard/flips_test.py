"""
Inverts one register of a running camera, many times over: see flips.c.

The sensors are made small, so that any frame ends soon after a flip unless it hangs. They have 4
rows of 8 pixels, exposures of at most 3 steps, and a tenth of their tick and pixel rates.
"""

import re
from pathlib import Path
from typing import NamedTuple

from guarded import Guarded, ports_of
from harness import SANITIZED, SOURCE


class Sensor(NamedTuple):
    defines: str
    modes: int
    pixel_clock: str
    shutter: str
    shutter_ticks: int  # its rating
    undefined_code: str


SENSORS = {
    "kai-1020": Sensor("tick=24MHz TP=250ns", 8, "H2S", "SH", 10 * 24, "0"),
    "kai-0330s": Sensor(
        "tick=18MHz tH=1/3MHz longest_shutter=40us", 3, "H2", "SUB", 40 * 18, "V1 == 3"
    ),
}
LAST_FLIP, LATE, TICKS = 6000, 12000, 18000

# The camera runs frames with random params in a random mode. It is alive if it still starts a frame
# and clocks a pixel after LATE. The outputs are sticky.
BENCH = """
    module bench(input clk, input [2:0] any_mode, input [1:0] exposure_steps, input triggered,
                 input [3:0] any_short_exposure,
                 output reg broken, output reg broken_again, output hung, output has_tripped);
        reg [15:0] now = 0;
        wire rst = now == 0, run = 1, trigger = now[8];
        wire [2:0] mode = any_mode < {sensor.modes} ? any_mode : 0;
        wire [7:0] shutter_lines = 0, first_row = 1, row_count = 2;
        wire [7:0] short_exposure_us = exposure_steps ? 0 : any_short_exposure;
        {wires}
        {module} dut ({connections});

        reg [15:0] shutter_ticks = 0;
        reg framed = 0, clocked = 0, last_clock = 0;
        wire wrong = {sensor.undefined_code}
                     || {sensor.shutter} && shutter_ticks >= {sensor.shutter_ticks};
        assign hung = !(framed && clocked), has_tripped = |{tripped};
        always @(posedge clk) begin
            now <= now + 1;
            shutter_ticks <= {sensor.shutter} ? shutter_ticks + 1 : 0;
            last_clock <= ^{sensor.pixel_clock};
            if (now > {late} && frame_start) framed <= 1;
            if (now > {late} && ^{sensor.pixel_clock} != last_clock) clocked <= 1;
            if (wrong) {{broken_again, broken}} <= {{broken, 1'b1}};
        end
    endmodule
"""


class Run(NamedTuple):
    broken: bool
    broken_again: bool
    hung: bool
    tripped: bool
    place: str


class Flips(Guarded):
    def prepare(self, name, gear=1, guarded=True):
        sensor = SENSORS[name]
        text = (SOURCE / f"sensors/{name}.ccd").read_text()
        self.assertIn("8_388_607", text)
        self.write("small.ccd", text.replace("8_388_607", "3"))
        defines = f"rows=4 columns=8 {sensor.defines}".split()
        verilog = self.build("small.ccd", "--gear", gear, *(f"-D{each}" for each in defines))
        module = f"{self.device}_guarded"
        inputs, outputs = ports_of(verilog, module, "input"), ports_of(verilog, module, "output")
        if not guarded:
            del outputs["tripped"]
        bench = BENCH.format(
            sensor=sensor,
            module=module if guarded else self.device,
            wires="".join(f"wire [{width - 1}:0] {port};" for port, width in outputs.items()),
            connections=", ".join(
                f".{port}({port}[{width - 1}:0])" if width > 1 else f".{port}({port})"
                for port, width in (inputs | outputs).items()
            ),
            tripped="tripped" if guarded else 0,
            late=LATE,
        )
        self.write("bench.v", bench.replace("[2:0] mode", f"[{inputs['mode'] - 1}:0] mode"))
        files = (f"{self.device}.v", f"{module}.v", "bench.v")
        for file in files:  # Yosys keeps the names only of registers with a synchronous reset
            self.write(file, (self.dir / file).read_text().replace(" or posedge rst", ""))
        self.write_aiger("bench", *files, options="-ascii -symbols")
        source = Path(__file__).with_name("flips.c")
        self.tool("cc", "-O2", "-march=native", source, "-o", "flips")

    def sweep(self, flips, first=2, last=LAST_FLIP):
        lines = self.tool("./flips", "bench.aig", flips, first, last, TICKS).splitlines()
        self.assertGreaterEqual(len(lines), flips)
        return [Run(*(bit == "1" for bit in line[:4]), line[5:]) for line in lines]

    def check_sweep(self, name):
        self.prepare(name)
        unflipped = self.sweep(1, TICKS, TICKS)
        self.assertEqual({run[:4] for run in unflipped}, {(False,) * 4})
        runs = self.sweep(1000 if SANITIZED else 10000)
        self.assertEqual([run for run in runs if run.hung and not run.tripped], [])
        self.assertEqual([run for run in runs if run.broken_again], [])
        output_register = re.compile(r"dut\.(guard\.checked\$)?(V1|SH|SUB)\b")
        self.assertEqual(
            [run for run in runs if run.broken and not output_register.search(run.place)], []
        )
        self.assertTrue(any(run.tripped for run in runs))

    def test_kai_1020(self):
        self.check_sweep("kai-1020")

    def test_kai_0330s(self):
        self.check_sweep("kai-0330s")

    def test_with_gearing_every_hang_trips(self):
        self.prepare("kai-1020", gear=2)
        self.assertEqual({run.tripped for run in self.sweep(4000) if run.hung}, {True})

    def test_without_the_guard_some_flips_hang_and_some_break_a_rating(self):
        self.prepare("kai-1020", guarded=False)
        runs = self.sweep(2000)
        self.assertTrue(any(run.hung for run in runs))
        self.assertTrue(any(run.broken_again for run in runs))
