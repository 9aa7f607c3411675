"""The KAI-0330S against its datasheet. Figures are in ticks of 180 MHz."""

import interline
from harness import Case
from interline import late, wave
from shipped import camera, define, edit

US = 180
SHIFT = 5 * US  # the pulse and the delay after it
TRANSFER = (5 + 10) * US
LINE = SHIFT + (694 + 1) * 6  # one more pixel period covers the vertical delay


class Kai0330s(interline.Interline, Case):
    sensor = "kai-0330s"
    figures = {
        "full": (LINE, TRANSFER + 496 * LINE, 648 * 484, 680 * 496 - 648 * 484),
        "bin2": (SHIFT + LINE, TRANSFER + 248 * (SHIFT + LINE), 648 * 242, 680 * 248 - 648 * 242),
        "window": (LINE, TRANSFER + 256 * SHIFT + 240 * LINE, 648 * 240, 32 * 240),
    }
    modes = list(figures)

    microsecond = US
    pixel = 6
    shortest = first_step = 100 * US
    pulse = (25 + 1) * US
    hundred_lines = US + (100 + 4) * LINE + 5 * US

    variants = [
        "rows=1 columns=1",
        "rows=4 columns=8",
        "rows=14 columns=34",
        "rows=496000 columns=680000",
        "tick=120MHz",
        "tick=200MHz",
        "tH=50ns",
        "tV=2us tHd=2us tVh=4us tes=10us exposure_step=1ms",
    ]

    faults = {
        **interline.FAULTS,
        "spec_temperature": define("temperature=41degC"),
        "substrate": define("SUB.high=40.1V"),
        "substrate_pulse": edit("initial V1 = mid;", "initial V1 = mid, SUB = high;"),
        "substrate_floor": define("SUB.low=6.9V"),
        "supplies": define("VDD=15.1V"),
        "v1_v2": define("V1.high=10.6V"),
        "h1_h2": define("H1B=-9.1V"),
        "h_v2": define("H1A.high=5.6V"),
        "fdg_v2": define("FDG.high=5.5V", "V2.low=-9.6V"),
        "h2_og": define("VSS=5.1V"),
        "reset_substrate": define("SUB.low=14.1V"),
        "clocks": define("V1.low=-12.1V"),
        "out_current": define("Iout=11mA"),
        "out_load": define("CL=11pF"),
        "shutter_width": define("tes=9.9us"),
        # A pulse just before a window's last line would be too close to the next transfer.
        "shortest_exposure": define("lines_in_tint=1"),
        "transfer_width": define("tVh=3.9us"),
        "readout_delay": define("trd=9.9us"),
        "v_width": define("tV=1.9us"),
        "h_period": define("tH=5ticks"),
        "h_delay": define("tHd=1.9us"),
        "v_delay": define("tVd=0ns"),
        "shutter_h_delay": edit("{ shutter; wait tHVES; }", "{ shutter; } read_register;"),
        "v_opposite": edit("V1 = low, V2 = high;", "V2 = high;"),
        "h_opposite": edit("tie H1A = !H2;", "tie H1A = !H2 || R;"),
        "h_parked": edit("wave shift(pause) {\n    with parked", "wave shift(pause) { with pixel"),
        "whole_lines": edit("repeat active_columns {", "repeat active_columns - 5 {"),
        "register_capacity": edit("if summed_rows == 2 { shift(tV); }", "repeat 2 { shift(tV); }"),
        "dump_after_line": edit("    read_register;\n", "FDG = high; read_register; FDG = low;"),
        "dump_whole_shifts": edit("V1 = mid, V2 = low; ", "V1 = mid, V2 = low, FDG = low; "),
        "reset_runs": camera("override idle { rest; wait 1 tick; }"),
        "clamp_window": edit("clamp = low, ", ""),
        "sample_window": edit("sample = low", "sample = high"),
        "shutter_hidden": edit("with parked { shutter;", "with pixel { shutter;"),
        "shutter_outside_transfer": edit("V1 = high;  wait tVh;", "V1 = high; shutter;"),
        "shutter_level": define("SUB.high=35.9V"),
        "return_level": define("VSS=0.6V"),
        "least_current": define("Iout=2.9mA"),
        "reset_width": define("tR=1tick"),
        "h_width": edit("at min(tH / 6, tR);", "at min(tH / 6, tR); H2 = low;")
        + edit("H2 = high;                              at tR;", "at tH / 2; H2 = high;"),
        "longest_transfer": define("tVh=21us"),
        "longest_pulses": define("tes=101us"),
        "reset_apart": define("tR=4ticks"),
        "dummy_pixels": define("lead_dummies=5"),
        "dark_marks": edit("dark_column = low, active_column", "active_column"),
        "dark_regions": edit("    line_valid = low;", "dark_column = high; pixel; "
                             "dark_column = low, line_valid = low;"),
        "marks_placed": edit("(active_column && !active_row)", "active_column"),
        "line_strobes": edit("R = low, clamp = high;", "R = low;"),
    }

    levels = {
        "SUB.high": ("38V", "7V"),
        "SUB.low": ("7V", "6.9V"),
        "VSS": ("0.4V", "2V"),
        "R.high": ("-0.5V", "-7V"),
    }

    def test_the_shutter_may_not_overlap_any_part_of_the_transfer(self):
        sound = wave("transfer", "shutter; wait tint; V1 = high; wait tVh; V1 = mid; wait trd;")
        for body in (
            "SUB = high; wait tes; V1 = high; wait 1 us; SUB = low; wait tVh; V1 = mid; wait trd;",
            "V1 = high; wait tVh; SUB = high; wait 1 us; V1 = mid; wait tes; SUB = low; wait trd;",
        ):
            self.assertTwins("shutter_outside_transfer", wave("transfer", body), sound)

    def test_the_vertical_phases_may_not_pulse_together(self):
        shift = "with parked {{ V1 = {}, V2 = high; wait tV; V1 = {}, V2 = low; wait pause; }}"
        self.assertTwins(
            "v_opposite",
            wave("shift(pause)", shift.format("mid", "low")),
            wave("shift(pause)", shift.format("low", "mid")),
        )

    def test_late_horizontal_drivers_may_not_clock_pixels_into_a_row_shift(self):
        room = define("tVd=200ns", "strobe_skew=8ns")
        pins = "H1A, H2, R, clamp, sample"
        self.assertTwins("h_parked", late(pins, 100), late(pins, 100) + room)

    def test_no_allowance_admits_a_whole_pixel_of_skew(self):
        slow = define("tH=200ns")
        self.assertTwins(
            "h_opposite", slow + define("h_skew=1us") + late("H1A", 200), slow + late("H1A", 20)
        )

    def test_three_rows_may_not_be_summed_even_without_line_valid(self):
        line = "repeat {} {{ shift(tHd); }} repeat 694 {{ pixel; }} parked; line;"
        mode = "mode mine {{ frame; {} }}"
        self.assertTwins(
            "register_capacity",
            camera(mode.format(line.format(3))),
            camera(mode.format(line.format(2))),
        )

    def test_the_window_moves_and_every_row_is_still_shifted(self):
        probe = camera(
            "measure before: count(rise(V2), rise(V1 == high || frame_valid)) while !frame_valid;"
        )
        for first, count in (122, 240), (0, 484), (483, 1), (0, 1):
            with self.subTest(first=first, count=count):
                window = define(f"first_row={first}", f"row_count={count}")
                report = self.json("report", *self.planted(probe + window), "--mode=window")
                self.assertCount(report, "window", "before", 8 + first)
                expected = TRANSFER + (496 - count) * SHIFT + count * LINE
                self.assertEqual(self.frame_ticks(report), expected)

    def test_a_window_past_the_last_row_is_refused(self):
        self.assertIsNone(self.mode(self.report("-Dfirst_row=245"), "window")["ticks"])

    def test_corners(self):
        self.assertCorners(
            {
                "supplies": ["VDD = 15.5 V"],
                "fdg_v2": ["15.5 V", "FDG.high = 5.5 V", "V2.low = -10 V"],
                "reset_substrate": ["-21.5 V", "R.low = -6.5 V", "SUB.low = 15 V"],
            }
        )
