"""Random descriptions whose drivers have ramps, and a direct calculation of the pins' voltages.

Nothing here is summarised. A run is unrolled, each edge becomes a straight ramp, and the result is
cut into segments along which every voltage is linear in time. A tick is one second.
"""

import itertools
import random
from bisect import bisect_left, bisect_right
from fractions import Fraction

from proving import DUTY, board_text

HALF = Fraction(1, 2)
IDLE = 24  # longer than any delay and ramp together
NAMES = {2: ["low", "high"], 3: ["low", "mid", "high"]}
SUBJECTS = {
    "A": lambda v: v[0],
    "A - B": lambda v: v[0] - v[1],
    "A + 2 * B": lambda v: v[0] + 2 * v[1],
    "abs(A - B)": lambda v: abs(v[0] - v[1]),
    "max(A, B)": lambda v: max(v[0], v[1]),
    "min(A, B)": lambda v: min(v[0], v[1]),
    "A - B - C": lambda v: v[0] - v[1] - v[2],
}


class Driver:
    """`rise` and `fall` are the whole ramps. The one figure named `loose` has a tolerance."""

    def __init__(self, rng, has_ramps):
        self.volts = sorted(rng.sample(range(-8, 9), rng.choice([2, 2, 3])))
        self.delay = Fraction(rng.choice([1, 1, 2, 3, 5, 8]), 2)
        self.rise, self.fall = (rng.choice([0, 1, 2, 2, 3, 5]) * has_ramps for _ in "rf")
        self.has_codes = len(self.volts) == 3 and rng.random() < 0.5
        self.loose = None

    def settings(self):
        """The figures at the ends of the tolerance and in its middle."""
        for step in (-1, 0, 1) if self.loose else (0,):
            moved = {name: step * (name == self.loose) for name in ("delay", "rise", "high")}
            yield ([*self.volts[:-1], self.volts[-1] + HALF * moved["high"]],
                   self.delay + HALF * moved["delay"], self.rise + moved["rise"], self.fall)

    def text(self, name):
        def slack(figure, amount):
            return f" +- {amount}" if figure == self.loose else ""

        names = NAMES[len(self.volts)]
        levels = " ".join(f"{n} = {v} V{slack(n, '0.5 V')};" for n, v in zip(names, self.volts))
        entries = f"delay = {float(self.delay)} s{slack('delay', '0.5 s')};"
        for figure, whole in (("rise", self.rise), ("fall", self.fall)):
            if whole:
                entries += f" {figure} = {whole * 0.8:.1f} s{slack(figure, '0.8 s')};"
        if self.has_codes:
            entries += " code low = 0; code mid = 3; code high = 1, 2;"
        return f"pin {name} {{ {levels} }} driver {name} {{ {entries} }}"


class Waveform:
    """One pin at the sensor: its ramps as (start, end, level before, level after)."""

    def __init__(self, edges, volts, delay, rise, fall):
        self.volts, self.delay, self.rise, self.fall = volts, delay, rise, fall
        self.ramps = []
        for time, before, after in edges:
            half = HALF * (rise if after > before else fall)
            self.ramps.append((time + delay - half, time + delay + half, before, after))
        self.starts = [ramp[0] for ramp in self.ramps]
        self.middles = [time + delay for time, _, _ in edges]

    def has_short_pulse(self):
        return any(a[1] > b[0] for a, b in zip(self.ramps, self.ramps[1:]))

    def level(self, time):
        """As steps at the middles of the ramps would have it, just after the time."""
        done = bisect_right(self.middles, time)
        return self.ramps[done - 1][3] if done else 0

    def voltage(self, time, just_after):
        begun = (bisect_right if just_after else bisect_left)(self.starts, time)
        if not begun:
            return self.volts[0]
        start, end, before, after = self.ramps[begun - 1]
        if time >= end:
            return self.volts[after]
        swing = self.volts[after] - self.volts[before]
        return self.volts[before] + swing * (time - start) / (end - start)

    def in_reset(self, voltage, time, just_after):
        """What becomes of a voltage of the run, some time after a reset."""
        since = time - self.delay
        if 2 * since > self.fall or (2 * since == self.fall and (just_after or self.fall)):
            return self.volts[0]
        if 2 * since <= -self.fall:
            return voltage
        return voltage + (self.volts[0] - voltage) * (HALF + since / self.fall)


def pieces(start, end, first, last):
    """A straight segment, cut in two where A equals B, since abs, min and max bend there."""
    if len(first) > 1 and (first[0] - first[1]) * (last[0] - last[1]) < 0:
        part = Fraction(first[0] - first[1]) / (first[0] - first[1] - last[0] + last[1])
        middle = tuple(a + (b - a) * part for a, b in zip(first, last))
        time = start + (end - start) * part
        return [(start, time, first, middle), (time, end, middle, last)]
    return [(start, end, first, last)]


def longest_above(segments, limit):
    """The longest unbroken time above a limit, of (start, end, first value, last value)."""
    longest, since, previous = 0, None, None
    for start, end, first, last in segments:
        if first <= limit or start != previous:
            since = None
        previous = end
        if (first > limit) != (last > limit):
            crossing = start + (end - start) * Fraction(limit - first) / (last - first)
            start, end = (start, crossing) if first > limit else (crossing, end)
        if max(first, last) > limit:
            since = start if since is None else since
            longest = max(longest, end - since)
        if last <= limit:
            since = None
    return longest


class Sensor:
    """The segments of a whole run, at one setting of the tolerances."""

    def __init__(self, waveforms, gate, length):
        self.waveforms, self.gate = waveforms, gate
        times = {-IDLE, length, *(gate.middles if gate else [])}
        for waveform in waveforms:
            times.update(waveform.middles, *(ramp[:2] for ramp in waveform.ramps))
        times = sorted(times)
        self.segments = []
        for start, end in zip(times, times[1:]):
            first = tuple(waveform.voltage(start, True) for waveform in waveforms)
            last = tuple(waveform.voltage(end, False) for waveform in waveforms)
            self.segments += pieces(start, end, first, last)

    def is_gated(self, time):
        return bool(self.gate and self.gate.level(time))

    def values(self, subject):
        return [(start, end, subject(first), subject(last))
                for start, end, first, last in self.segments if not self.is_gated(start)]

    def jump(self, volts, is_gated):
        """The voltages at the ends of the segments that a reset makes from one instant."""
        times = {w.delay + HALF * side * w.fall for w in self.waveforms for side in (-1, 1)}
        times = sorted(times | {self.gate.delay} if self.gate else times)
        for start, end in zip(times, [*times[1:], times[-1] + 1]):
            if not is_gated or start >= self.gate.delay:
                first, last = (tuple(w.in_reset(v, time, time == start)
                                     for w, v in zip(self.waveforms, volts))
                               for time in (start, end))
                for piece in pieces(start, end, first, last):
                    yield from piece[2:]

    def glitches(self, volts, is_gated, pin):
        """The same, for the instant at which the pin's port shows `high` on its way from `mid`."""
        time = self.waveforms[pin].delay
        if not is_gated or time >= self.gate.delay:
            choices = [{w.in_reset(v, time, side) for side in (False, True)}
                       for w, v in zip(self.waveforms, volts)]
            choices[pin] = {self.waveforms[pin].volts[2]}
            yield from itertools.product(*choices)

    def highest_in_reset(self, subject, coded):
        instants = {(volts, self.is_gated(start), tuple(w.level(start) for w in self.waveforms))
                    for start, _, *ends in self.segments for volts in ends}
        reached = set()
        for volts, is_gated in {instant[:2] for instant in instants}:
            reached.update(self.jump(volts, is_gated))
        for (volts, is_gated, levels), pin in itertools.product(instants, coded):
            if levels[pin] == 1:
                reached.update(self.glitches(volts, is_gated, pin))
        return max(map(subject, reached))

    def longest_in_reset(self, subject, limit):
        """For pins without ramps, with a reset at each half second. Times are in half seconds."""
        cells = [(volts, self.is_gated(start)) for start, end, volts, _ in self.segments
                 for _ in range(int(2 * (end - start)))]
        delays = [int(2 * waveform.delay) for waveform in self.waveforms]
        gate_delay = int(2 * self.gate.delay) if self.gate else 0
        above = [not is_gated and subject(volts) > limit for volts, is_gated in cells]
        longest, run, slowest = 0, 0, max(gate_delay, *delays)
        for reset, is_above in enumerate(above):
            length = run
            for time, (volts, is_gated) in enumerate(cells[reset:reset + slowest]):
                shown = [w.volts[0] if time >= delay else v
                         for w, delay, v in zip(self.waveforms, delays, volts)]
                counts = not is_gated or time >= gate_delay
                length = length + 1 if counts and subject(shown) > limit else 0
                longest = max(longest, length)
            run = run + 1 if is_above else 0
        return HALF * longest


class RampedCamera:
    """Up to three clock pins, and perhaps a signal W that turns the ratings off."""

    board, clocks = "", [(1, 0)]  # each clock is a tick's length and the lateness of odd ticks

    def __init__(self, seed):
        rng = self.rng = random.Random(seed)
        self.subject = rng.choice([*SUBJECTS, "A", "A - B", "abs(A - B)"])
        self.pins = [name for name in "ABC" if name in self.subject]
        self.has_ramps = rng.random() < 0.7
        self.drivers = {name: Driver(rng, self.has_ramps) for name in self.pins}
        self.is_tied = "B" in self.pins and rng.random() < 0.3
        if self.is_tied:
            for driver in self.drivers.values():
                driver.volts, driver.has_codes = driver.volts[:2], False
        loose = self.drivers[rng.choice(self.pins)]
        loose.loose = rng.choice([None, None, None, "delay", "high", loose.rise and "rise"])
        self.gate_delay = HALF * rng.choice([1, 4]) if rng.random() < 0.15 else None
        self.steps = self.random_steps()
        self.has_param = rng.random() < 0.25

    def random_steps(self):
        """Each step sets some pins and waits. The last one goes back to the initial levels."""
        rng = self.rng
        counts = {name: len(driver.volts) for name, driver in self.drivers.items()
                  if name != "B" or not self.is_tied}
        if self.gate_delay:
            counts["W"] = 2
        levels, steps = dict.fromkeys(counts, 0), []
        if rng.random() < 0.5:  # each pin's pulse lies within the last pin's, which a reset upsets
            for name in rng.sample(list(counts), len(counts)):
                levels[name] = rng.randrange(1, counts[name])
                steps.append((dict(levels), rng.choice([4, 5, 6])))
            steps += [(dict(levels), ticks + 1) for levels, ticks in steps[-2::-1]]
            return [*steps, (dict.fromkeys(counts, 0), 5)]
        for _ in range(rng.randint(2, 4)):
            for name in rng.sample(list(counts), min(len(counts), rng.choice([1, 1, 2]))):
                levels[name] = rng.choice([n for n in range(counts[name]) if n != levels[name]])
            steps.append((dict(levels), rng.choice([1, 2, 3, 4, 4, 5, 7])))
        return [*steps, (dict.fromkeys(counts, 0), rng.choice([2, 4, 5, 7]))]

    def text(self, rules):
        lines = ["device d; tick 1 s; param n = 0 in 0 .. 1;"]
        lines += [driver.text(name) for name, driver in self.drivers.items()]
        if self.is_tied:
            lines.append("tie B = A;")
        if self.gate_delay:
            lines.append(f"signal W; driver W {{ delay = {float(self.gate_delay)} s; }}")
        body = []
        for levels, ticks in self.steps:
            for name, level in levels.items():
                names = NAMES[2 if name == "W" else len(self.drivers[name].volts)]
                body.append(f"{name} = {names[level]};")
            body.append(f"wait {ticks} s;")
            if self.has_param and levels is self.steps[0][0]:
                body.append("repeat n { wait 2 s; }")
        lines += [f"idle {{ wait {IDLE} s; }}", f"mode m {{ {' '.join(body)} }}"]
        suffix = " while !W" if self.gate_delay else ""
        lines += [f"rating {name}: {self.subject} {rules[name]}{suffix};" for name in rules]
        return "\n".join(lines) + self.board

    def sensors(self):
        """A run with every order of two frames, at each setting of the tolerance."""
        frames = [0, 0, 1, 1, 0, None, 1, None] if self.has_param else [0, 0, None]
        edges, shown, time = {name: [] for name in "ABCW"}, dict.fromkeys("ABCW", 0), 0
        for n in frames:
            for number, (levels, ticks) in enumerate([({}, IDLE)] if n is None else self.steps):
                for name, level in levels.items():
                    if level != shown[name]:
                        edges[name].append((time, shown[name], level))
                shown.update(levels)
                time += ticks + (2 if n and not number else 0)
        if self.is_tied:
            edges["B"] = edges["A"]
        for tick, shift in self.clocks:
            sent = {name: [(k * tick + k % 2 * shift, *levels) for k, *levels in own]
                    for name, own in edges.items()}
            yield from self.sensors_at(sent, time * tick)

    def sensors_at(self, edges, time):
        gate = Waveform(edges["W"], [0, 1], self.gate_delay, 0, 0) if self.gate_delay else None
        for setting in itertools.product(*(self.drivers[name].settings() for name in self.pins)):
            waveforms = [Waveform(edges[name], *own) for name, own in zip(self.pins, setting)]
            yield Sensor(waveforms, gate, time)


class ClockedRampedCamera(RampedCamera):
    """Its board has a tolerance of 20 %, or DDR outputs, or both."""

    def __init__(self, seed):
        super().__init__(seed)
        has_tolerance, is_ddr = seed % 3 != 0, seed % 3 != 1
        ticks = [Fraction(5, 6), 1, Fraction(5, 4)] if has_tolerance else [1]
        shifts = [sign * ticks[-1] * DUTY for sign in (-1, 0, 1)] if is_ddr else [0]
        self.board = board_text(20 * has_tolerance, is_ddr)
        self.clocks = list(itertools.product(ticks, shifts))
