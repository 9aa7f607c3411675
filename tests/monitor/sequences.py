"""Seeded descriptions in the style of an observatory's sequencer files.

Each has three or four phases for the rows and three for the register, a pixel with a dual-slope
integrator, 12 to 18 wide params that may be 0, and 6 to 14 short modes. The modes are put together
from the usual parts: clearing, exposing, windowed and binned read-out, pocket pumping, drift scans
and focus sequences. Some tie their window's counts together with `require`, or work one out from
the others. The 14 rules are drawn at random, so some hold and some are broken.

A `small` description is the same one with every wide range and count cut down, and with only its
first few modes, so that the monitors can be taken through all of its runs.
"""

import random

GEOMETRY = [
    "skip_rows", "read_rows", "tail_rows", "over_rows",
    "skip_cols", "read_cols", "tail_cols", "over_cols",
]  # fmt: skip
OTHERS = ["clears", "flushes", "expose", "pumps", "shifts", "frames", "bin_rows", "bin_cols"]
EXTRAS = ["samples", "pause"]
RULES = 14


class Writer:
    def __init__(self, seed: int, small: bool) -> None:
        self.random = random.Random(seed)
        self.small = small
        self.rows = [f"P{i + 1}" for i in range(self.random.choice([3, 4]))]
        self.serial = ["S1", "S2", "S3"]
        self.row_ticks = self.random.choice([100, 240, 500, 1000, 1250, 3000])
        self.columns = self.random.choice([522, 576, 1074, 2098, 4146])
        self.params = GEOMETRY + self.random.sample(OTHERS + EXTRAS, self.random.randint(4, 10))

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def wait(self, least: int, most: int) -> str:
        ticks = self.random.randint(least, most)
        return f"wait {10 * (1 + ticks % 3 if self.small else ticks)} ns;"

    def number(self, count: int) -> int:
        return min(count, 2) if self.small else count

    def repeat(self, param: str, body: str) -> str:
        """A loop over the param, or over a number if this description has no such param."""
        fixed = self.number(self.random.choice([1, 1, 2, 8, 50]))
        return f"repeat {param if param in self.params else fixed} {{ {body} }}"

    def some(self, probability: float, text: str) -> str:
        return text if self.chance(probability) else ""

    def declarations(self) -> list[str]:
        lines = ["device sequence;", "tick 100 MHz;"]
        varying = random.Random(self.random.random()).sample(self.params, 2)
        for name in self.params:
            low = int(name in ("bin_rows", "bin_cols", "samples") and self.chance(0.5))
            high = self.random.choice([1023, 4095, 4095, 8191])
            if name in ("bin_rows", "bin_cols", "samples", "clears", "frames"):
                high = self.random.choice([15, 63, 255])
            if name == "expose":
                high = self.random.choice([65535, 3_600_000, 16_777_215])
            default = self.random.choice([low, 1, self.random.randint(low, min(high, 2048))])
            if self.small:
                default = min(default, 1)
                low, high = (low, 2) if name in varying else (default, default)
            lines.append(f"param {name} = {default} in {low} .. {high};")
        for axis in ("rows", "cols"):
            if self.chance(0.25):
                most = 4 if self.small else 8300
                lines.append(f"require skip_{axis} + read_{axis} + tail_{axis} <= {most};")
        pins = self.rows + self.serial
        return lines + [
            "param option = 1 in 0 .. 1;",
            "input trigger rising;",
            "input ready;",
            f"signal {', '.join(pins)}, TG, RG, clamp, up, down, convert, start, stop, shutter;",
            "initial P2 = high, S1 = high, S2 = high, RG = high;",
        ]

    def transfer(self, phases: list[str], backward: bool, least: int, most: int) -> str:
        """One cycle of overlapping phases, which starts and ends with the second one high."""
        order = phases[1:] + phases[:1]
        if backward:
            order = order[:1] + order[:0:-1]
        waits = [self.wait(least, most) for _ in range(2)]
        return " ".join(
            f"{after} = high; {waits[0]} {before} = low; {waits[1]}"
            for before, after in zip(order, order[1:] + order[:1])
        )

    def clock_waves(self) -> list[str]:
        slow, fast = self.row_ticks, self.row_ticks // 2
        serial = " ".join(
            f"{pin} = {level}; {self.wait(8, 25)}"
            for pin, level in zip(["S1", "S3", "S2"] * 2, ["low", "high"] * 3)
        )
        sample = (
            f"down = high; {self.wait(30, 150)} down = low; {self.wait(5, 50)} "
            f"up = high; {self.wait(30, 150)} up = low; {self.wait(5, 20)} "
            f"convert = high; {self.wait(5, 20)} convert = low; {self.wait(5, 20)}"
        )
        binned = self.repeat("bin_cols", "serial;") if "bin_cols" in self.params else "serial;"
        sampled = self.repeat("samples", sample) if "samples" in self.params else sample
        return [
            f"wave rest {{ {self.wait(50, 500)} }}",
            f"wave forward {{ {self.transfer(self.rows, False, slow, slow + 50)} }}",
            f"wave backward {{ {self.transfer(self.rows, True, slow, slow + 50)} }}",
            f"wave dump {{ {self.transfer(self.rows, False, fast, fast)} }}",
            f"wave row {{ clamp = high, TG = high; forward; TG = low; {self.wait(50, 900)} "
            f"clamp = low; {self.wait(50, 900)} }}",
            f"wave serial {{ {serial} }}",
            f"wave pixel {{ RG = low; {self.wait(5, 30)} {binned} {sampled} RG = high; "
            f"{self.wait(5, 30)} }}",
        ]

    def marker(self, pin: str) -> str:
        return f"{pin} = high; {self.wait(5, 20)} {pin} = low; rest;"

    def frame_waves(self) -> list[str]:
        some, repeat = self.some, self.repeat
        millisecond = "wait 20 ns;" if self.small else "wait 1 ms;"
        rest_of_line = f"max({self.number(self.columns)} - skip_cols - read_cols, 0)"
        tail = rest_of_line if self.chance(0.1) else "tail_cols"
        line = [
            repeat("bin_rows", "row;") if "bin_rows" in self.params else "row;",
            some(0.3, f"repeat {self.number(self.random.choice([3, 10, 50]))} {{ serial; }}"),
            repeat("skip_cols", "serial;"),
            repeat("read_cols", "pixel;"),
            some(0.8, f"repeat {tail} {{ serial; }}"),
            some(0.8, repeat("over_cols", "pixel;")),
            some(0.1, "until ready { rest; }"),
        ]
        image = [
            repeat("skip_rows", self.random.choice(["lost_line;", "lost_line;", "row;"])),
            some(0.7, repeat("flushes", "flush;")),
            self.marker("start"),
            repeat("read_rows", "line;"),
            some(0.8, repeat("tail_rows", "lost_line;")),
            some(0.8, repeat("over_rows", "line;")),
            self.marker("stop"),
        ]
        clear = self.random.choice(["dump;", "dump;", "lost_line;"])
        return [
            f"wave flush {{ repeat {self.number(self.columns)} {{ serial; }} }}",
            "wave lost_line { row; flush; }",
            f"wave line {{ {' '.join(line)} rest; }}",
            f"wave image {{ {' '.join(image)} }}",
            f"wave clear {{ repeat {self.number(self.random.choice([1024, 2048, 4104]))} "
            f"{{ {clear} }} {some(0.7, 'flush;')} }}",
            f"wave darkness {{ {repeat('expose', millisecond)} }}",
            f"wave light {{ shutter = high; {some(0.5, 'rest;')} darkness; shutter = low; "
            f"{self.wait(1_000_000, 9_000_000)} }}",
        ]

    def modes(self) -> list[str]:
        repeat, some = self.repeat, self.some
        cleared = self.random.choice(
            ["clear;", repeat("clears", "clear;"), "if option == 1 { clear; }"]
        )
        steps = self.number(self.random.randint(3, 9))
        there, back = repeat("shifts", "forward;"), repeat("shifts", "backward;")
        bodies = [
            "image;",
            f"{cleared} image;",
            f"{cleared} darkness; image;",
            f"{repeat('clears', 'clear;')} light; image;",
            f"{cleared} if option == 1 {{ light; }} else {{ darkness; }} image;",
            f"rest; {repeat('clears', 'clear;')}",
            f"rest; {repeat('flushes', 'flush;')}",
            "light;",
            f"until trigger {{ {self.random.choice(['flush;', 'rest;', 'lost_line;'])} }} image;",
            f"{cleared} shutter = high; until trigger {{ rest; }} shutter = low; rest; image;",
            f"rest; {repeat('pumps', 'forward; backward;')} {some(0.3, 'image;')}",
            f"rest; {repeat('pumps', f'{there} rest; {back}')}",
            f"rest; {repeat('shifts', 'row;')}",
            f"rest; {repeat('shifts', 'backward;')}",
            f"repeat {steps} {{ light; {repeat('shifts', 'row;')} }} image;",
            f"{cleared} {repeat('frames', 'light; image;')} rest;",
            f"{repeat('frames', repeat('clears', 'clear;') + ' darkness; image;')} rest;",
            f"shutter = high; rest; {repeat('read_rows', repeat('pause', 'rest;') + ' line;')} "
            "shutter = low; rest;",
            f"rest; {repeat('frames', f'light; {there} light; {back}')} image;",
            "rest; if read_rows > 0 { line; } " + repeat("skip_rows", "lost_line;"),
        ]
        chosen = [self.random.choice(bodies[:5])]
        chosen += self.random.sample(bodies, self.random.randint(5, 13))
        idle = self.random.choice(["rest;", "rest;", "serial;", "flush;", "lost_line;"])
        return [f"idle {{ {idle} }}"] + [
            f"mode m{i} {{ {body} }}" for i, body in enumerate(chosen[: 3 if self.small else None])
        ]

    def time(self, *ticks: int) -> str:
        chosen = self.random.choice(ticks)
        return f"{10 * (chosen % 13 if self.small else chosen)} ns"

    def rule(self) -> str:
        pick, time, slow = self.random.choice, self.time, self.row_ticks
        row, other_row = self.random.sample(self.rows, 2)
        serial, other_serial = self.random.sample(self.serial, 2)
        video = pick(["RG", "up", "down", "convert"])
        marker = pick(["start", "stop", "shutter"])
        edge, other_edge = pick(["rise", "fall"]), pick(["rise", "fall"])
        short, long = time(5, 10, 20, 50), time(slow // 4, slow // 2, slow, 2 * slow)
        near, far = time(30, 60, 200), time(slow, 20 * slow, 100_000)
        far = "150 ns" if self.small else far
        few, many = self.number(pick([1, 2, 4])), pick([512, self.columns, self.columns + 1])
        many = 4 if self.small else many
        widths = [
            f"width({pick(['', '!'])}{row}) >= {long}",
            f"width({pick(['', '!'])}{serial}) >= {short}",
            f"width({row} && {other_row}) >= {long}",
            f"width({video}) >= {short}",
            f"width({pick([video, 'TG', 'clamp', marker])}) <= {far}",
            f"width({pick([serial, 'RG'])}) in 0 ns .. {near}, {far} ..",
        ]
        delays = [
            f"delay({edge}({pick([row, 'TG'])}), {other_edge}({serial})) >= {long}",
            f"delay({edge}({serial}), {other_edge}({pick([row, 'TG'])})) >= {short}",
            f"delay({edge}({row}), {other_edge}({other_row})) >= {long}",
            f"delay({edge}({pick([serial, 'RG'])}), rise({pick(['convert', 'up'])})) >= {short}",
            f"delay({edge}({marker}), {other_edge}({pick([row, serial, video])})) >= {long}",
            f"delay({edge}({pick([row, video])}), rise({marker})) >= {short}",
            f"delay({edge}({serial}), {other_edge}({other_serial})) <= {near}",
            f"delay(fall(clamp), {edge}({serial})) <= {far}",
            f"delay(fall(TG), rise({video})) in 0 ns .. {near}, {far} ..",
        ]
        counts = [
            f"count({edge}({serial}), {other_edge}({pick([row, 'TG'])})) in 0 .. {few}, {many} ..",
            f"count(rise(convert), rise({pick(['TG', 'start'])})) in 0, {many} ..",
            f"count({edge}({row}), rise({marker})) {pick(['>= 1', f'<= {8 * many}'])}",
            f"count({edge}({row}), rise({marker})) in 0 .. {few}, {many} ..",
            f"count({edge}({serial}), rise({other_serial})) {pick(['== 1', '<= 1'])}",
            f"count(rise(convert), fall(RG)) <= {pick([1, 255])}",
            f"count(rise(stop), rise(start)) {pick(['== 1', '<= 1'])}",
        ]
        skews = [
            f"skew({edge}({serial}), {other_edge}({other_serial})) in -{near} .. {near}",
            f"skew({edge}({row}), {other_edge}({other_row})) in -{far} .. {far}",
            f"skew({edge}({video}), {other_edge}({serial})) {pick(['<= ', '>= -'])}{far}",
            f"skew({edge}({pick([row, 'TG'])}), {other_edge}({serial})) in .. -{short}, {short} ..",
            f"skew({edge}({pick([row, serial])}), rise({marker})) in .. -{long}, {long} ..",
            f"skew(rise({marker}), {edge}({pick([row, serial])})) {pick(['<= ', '>= -'])}{far}",
        ]
        condition = pick(["!shutter", "!clamp", "!TG"])
        return pick(pick([widths, delays, counts, skews])) + self.some(0.1, f" while {condition}")


def generate(seed: int, small: bool = False) -> str:
    writer = Writer(seed, small)
    lines = writer.declarations() + writer.clock_waves() + writer.frame_waves() + writer.modes()
    lines += [f"limit r{i}: {writer.rule()};" for i in range(RULES)]
    return "\n".join(lines) + "\n"
