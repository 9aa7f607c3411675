"""The TCD1304. Figures are in ticks of 48 MHz, of which a master cycle has 24."""

import levels
import shipped
from harness import Case
from shipped import camera, define, edit

MICROSECOND = 48
READOUT = 3694 * 4 * 24  # 7.388 ms


def capture(icg_rises, sh_pulses):
    """A CSV file of 30 us. fM is high from 250 ns to 500 ns, and so on; ICG falls at 1000 ns."""
    rows = ["Time (ns),fM,SH,ICG"]
    for time in range(0, 30_000, 50):
        sh = any(start <= time < start + 2000 for start in sh_pulses)
        rows.append(f"{time},{time // 250 % 2},{int(sh)},{int(not 1000 <= time < icg_rises)}")
    return "\n".join(rows) + "\n"


class Tcd1304(levels.Levels, shipped.Sensor, Case):
    sensor = "tcd1304"
    modes = ["shutter", "continuous"]
    variants = ["rows=4 columns=8", "tick=12MHz", "tick=100MHz", "tM=250ns", "tM=1us"]

    levels = {
        "VDD": ("3 V", "2.9 V"),
        "fM.low": ("0.44 V", "0.45 V"),
        "SH.low": ("0 V", "-0.1 V"),
        "ICG.low": ("0.2 V", "4 V"),
        "fM.high": ("3.5 V", "3.4 V"),
        "SH.high": ("4 V", "4.1 V"),
        "ICG.high": ("3.8 V", "-4 V"),
    }

    faults = {
        "voltages": define("SH.high=7.1V"),
        "safe_temperature": define("temperature=61degC"),
        "high_levels": define("VDD=5V", "ICG.high=3.3V"),
        "low_supply_clock": define("VDD=3.9V", "tM=19ticks"),
        "master_width": edit("ceil(tM / 4) + ceil(tM / 2);", "ceil(tM / 4) + 2 ticks;"),
        "sh_constant": edit("SH = high;  wait t3;", "SH = high;  wait 2 * t3;"),
        "readout_minimum": edit("initial fM = high, ICG = high;", "initial fM = high;"),
        "line_length": define("trail_dummy=13"),
        "active_start": define("lead_dummy=17"),
        "dark_marks": define("dark_columns=14", "buffer_columns=2"),
        "marks_apart": edit("dark_pixel = low; ", ""),
        "one_line": edit("dark_pixel = high;", "line_valid = low; pixel; line_valid = high;"),
        "line_after_icg": edit("    line_valid = low;\n", ""),
        "frame_lines": edit("    frame_valid = low;", "frame_valid = low; master;"
                            " frame_valid = high; master; frame_valid = low;"),
        "master_clock": camera("override idle { discard; wait 1 us; }"),
        "icg_to_sh": define("tM=1.25us"),
        "sh_width": define("t3=500ns"),
        "sh_to_icg": define("t1=500ns"),
        "sh_inside_icg": edit(
            "exposing = low;  wait t1;",
            "exposing = low; wait tINT; SH = high; wait t3; SH = low; wait t1;",
        ),
        "icg_phase": edit("ICG = high;\n    }", "}\n fM = low; wait 1 tick; ICG = high;"),
        "integration": define("tINT=9.5us"),
        "whole_line": edit("repeat trail_dummy    { pixel; }", ""),
    }

    def broken_in(self, icg_rises, sh_pulses):
        self.write("capture.csv", capture(icg_rises, sh_pulses))
        found = self.json("verify", self.sensor, "capture.csv", "--mode", "shutter", status=None)
        return {rule["name"] for rule in found["rules"] if rule["violations"]}

    def test_icg_may_rise_at_any_time_while_the_master_clock_is_high(self):
        for time in 8250, 8450, 8500:  # t4 is 250 ns, 50 ns and 0
            self.assertEqual(self.broken_in(time, [1500]), set())
        for time in 8200, 8550:
            self.assertEqual(self.broken_in(time, [1500]), {"icg_phase"})

    def test_the_next_pulse_on_sh_may_start_as_icg_rises_but_no_sooner(self):
        self.assertEqual(self.broken_in(11_900, [1500, 11_900]), set())
        self.assertEqual(
            self.broken_in(11_900, [1500, 11_850]),
            {"sh_inside_icg", "sh_to_icg", "readout_minimum"},
        )

    def test_icg_may_not_rise_during_the_transfer(self):
        self.assertEqual(self.broken_in(2900, [1500]), {"sh_to_icg"})

    def test_the_fastest_clock_depends_on_the_supply(self):
        for supply, ticks, broken in (
            ("4V", 12, set()),
            ("3.99V", 20, set()),  # 2.4 MHz
            ("3.99V", 19, {"low_supply_clock"}),
            ("4V+-0.1V", 20, set()),
            ("4V+-0.1V", 19, {"low_supply_clock"}),
        ):
            with self.subTest(supply=supply, ticks=ticks):
                self.assertEqual(self.broken(define(f"VDD={supply}", f"tM={ticks}ticks")), broken)

    def test_passes_behind_the_datasheets_inverters(self):
        buffers = "driver fM, SH, ICG { inverted; delay = 15 ns +- 8 ns; }"
        self.assertEqual(self.broken(camera(buffers)), set())

    def test_line_and_readout_times(self):
        report = self.report()
        for mode, clearing in ("shutter", 80), ("continuous", 0):
            line = (clearing + 1000 + 5) * MICROSECOND + READOUT
            self.assertEqual(self.mode(report, mode)["ticks"], line)
            self.assertTicks(report, mode, "readout_time", READOUT)

    def test_exposures_run_from_10_us_to_10_s(self):
        rule = self.rule(self.report(), "shutter", "exposure_time")
        self.assertEqual((rule["min"], rule["default_max"], rule["max"]), (10e-6, 1e-3, 10))

    def test_marks_the_active_and_the_dark_pixels(self):
        report = self.report()
        self.assertCount(report, "shutter", "active_pixels", 3648)
        self.assertCount(report, "shutter", "dark_pixels", 13)
