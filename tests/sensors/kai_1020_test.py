"""The KAI-1020 against its datasheet. Figures are in ticks of 240 MHz."""

import interline
from harness import Case
from interline import late, wave
from shipped import camera, define, edit

US = 240
SHIFT = 72 * US // 10
VERTICAL = (25 + 10 + 25) * US
SINGLE = SHIFT + 1036 * 6
DUAL = SHIFT + 523 * 6
TWO_ROWS = SHIFT + SINGLE

# Statements that several faults replace.
PULSE = "with pixel { shutter(TSH); }"
CROSSING = "S1A = low, H2S = low, S1B = high;"

CDS = "R1, T1, S1A, S1B, R2, T2, S2A, S2B"
HORIZONTAL = f"H1S, H2S, H1BL, H2BL, H1BR, H2BR, {CDS}"


class Kai1020(interline.Interline, Case):
    sensor = "kai-1020"
    figures = {
        "single": (SINGLE, VERTICAL + 1008 * SINGLE, 1000 * 1000, 20 * 1008),
        "single_video2": (SINGLE, VERTICAL + 1008 * SINGLE, 1000 * 1000, 20 * 1008),
        "dual": (DUAL, VERTICAL + 1008 * DUAL, 500 * 1000, 10 * 1008),
        "window_single": (SINGLE, VERTICAL + 496 * SHIFT + 512 * SINGLE, 1000 * 512, 20 * 512),
        "window_dual": (DUAL, VERTICAL + 496 * SHIFT + 512 * DUAL, 500 * 512, 10 * 512),
        "interlaced": (TWO_ROWS, 2 * (VERTICAL + 504 * TWO_ROWS) + SHIFT, 1000 * 500, 20 * 504),
        "bin2": (TWO_ROWS, VERTICAL + 504 * TWO_ROWS, 1000 * 500, 20 * 504),
        "subsample": (TWO_ROWS, VERTICAL + 504 * TWO_ROWS, 1000 * 500, 20 * 504),
    }
    modes = list(figures)

    microsecond = US
    pixel = 6
    shortest = US
    first_step = (1 + 25 + 10) * US
    pulse = 4 * US
    hundred_lines = (100 + 2) * SINGLE + (25 + 10) * US

    variants = [
        "rows=1 columns=1",
        "rows=2 columns=4",
        "rows=10 columns=30",
        "rows=1008000 columns=1028000",
        "tick=160MHz",
        "tick=200MHz",
        "TP=500ns TVCCD=10us",
        "TVP=20us TV3=8us",
        "TVP=40us TV3=15us TSH=10us",
    ]

    faults = {
        **interline.FAULTS,
        "substrate": define("VSUB=10.1V"),
        "supplies": define("VDD1=17.1V"),
        "v1_v2": define("V1.high=1.1V"),
        "fd_v": define("FD.high=1.1V"),
        "h1_h2": define("H_amp=8.1V"),
        "cds_inputs": define("CDS_amp=10.6V"),
        "h_v": define("H2BR.high=1.1V"),
        "out_current": define("Iout=7.1mA"),
        "out_load": define("CL=11pF"),
        "h_period": define("TP=5ticks"),
        "cds_period": define("TP=505ns"),
        "cds_runs": camera("override idle { rest; wait 1 tick; }"),
        "v_width": define("TVCCD=10.1us"),
        "v_wait": edit("V2A = low;    wait TVCCD;", "V2A = low; wait 3.5 us;"),
        "pedestal_before": define("TVP=19us"),
        "pedestal_after": edit("    }\n    wait TVP;", "} wait 41 us;"),
        "transfer_width": define("TV3=7us"),
        "sh_amplitude": define("SH.low=0.5V", "SH.high=3.9V"),
        "transfer_levels": edit("V1 = high, V2B = high;", "V2B = high;"),
        "h_runs_in_transfer": edit("wave expose {\n    with pixel", "wave expose { with parked"),
        "h_parked": edit("wave shift {\n    with parked", "wave shift { with pixel"),
        "quiet_line": edit(PULSE, "SH = high; line; SH = low;"),
        "h_opposite": edit("tie H2BR = !H1BR;", "tie H2BR = H2S;"),
        "left_direction": edit("tie H1BL = video1 ? H1S : H2S;", "tie H1BL = H1S;"),
        "right_direction": edit("tie H1BR = video2 ? H1S : H2S;", "tie H1BR = H1S;"),
        # 522 cycles for two outputs.
        "whole_lines": edit("wave read_register {\n    pixel;", "wave read_register {"),
        "video2_supply": define("VDD2=0V"),
        "shutter_level": define("shutter_amp=20V"),
        "shutter_width": define("TSH=3.9us"),
        "h_runs_in_shutter": edit(PULSE, "with parked { shutter(TSH); }"),
        "shutter_outside_shift": edit(PULSE, "SH = high; shift; SH = low;"),
        "dump_after_line": edit("    read_register;\n", "FD = high; read_register; FD = low;"),
        "dump_whole_shifts": edit("V1 = low, V2A = low; ", "V1 = low, V2A = low, FD = low; "),
        "row_after_dump": edit("repeat summed_rows { shift; }", "dump(summed_rows);"),
        "register_capacity": edit("repeat summed_rows { shift; }", "repeat 3 { shift; }"),
        "cds_reset_first": edit("tie S2A = S1A;", "tie S2A = H2S;"),
        "cds_sa_ends": edit(CROSSING, "H2S = low; wait 1 tick; S1A = low, S1B = high;"),
        "cds_sb_starts": edit(CROSSING, "S1A = low, S1B = high; wait 1 tick; H2S = low;"),
        "cds_sb_ends": edit("tie S2B = S1B;", "tie S2B = !S1A;"),
        "cds_transfer": edit("tie T2  = R1;", "tie T2 = S1B;"),
        "cds_widths": edit("at TP / 3;", "at TP / 2;"),
        "h_amplitude": define("H2BR.low=-4.6V"),
        "cds_amplitude": define("S2B.high=6.1V"),
        "v_amplitude": define("FD.high=-5.1V"),
        "cds_level": define("T2.low=0.9V"),
        "shutter_amplitude": define("SUB.high=33.9V"),
        "h_levels": define("H_amp=6.1V"),
        "v_levels": define("V_amp=6.1V"),
        "cds_highest": define("CDS_amp=6.6V"),
        "sh_levels": define("SH.high=6.1V"),
        "usual_current": define("Iout=1.9mA"),
        "h_width": edit("H2S = moves ? high : low;           at TP / 3;", "at TP / 3;")
        + edit("S1A = high;  ", "S1A = high; at TP / 2; H2S = moves ? high : low;"),
        "v_together": edit("V1 = high, V2A = high; ", "V1 = high; wait 1 us; V2A = high; "),
        "v1_width": edit("V1 = high, V2A = high; ", "V1 = high, V2A = high; wait TP; V1 = low; "),
        "whole_shifts": edit("V1 = high, V2A = high; ", "V2A = high; "),
        "direction_at_ports": define("video1=false"),
        "shutter_ends_first": edit("    shutter(4 us);\n    repeat short_exposure_us {",
                                   "SH = high; wait 4 us; repeat short_exposure_us {")
        + edit("V2B = low, closing = low;\n}\n\n// One", "V2B = low, SH = low; }\n// One"),
        "dummy_pixels": define("empty_pixels=4"),
        "dark_marks": edit("    dark_pixel = low;      repeat", "repeat"),
        "dark_regions": edit("    line_valid = low;", "pixel; dark_pixel = high; pixel; "
                             "dark_pixel = low, line_valid = low;"),
        "one_odd_field": edit("odd_field = high;  expose;", "expose; odd_field = high;"),
    }

    levels = {
        "VSUB": ("10V", "12V"),
        "SUB.low": ("10V", "12V"),
        "SUB.high": ("35V", "31V"),
        "V1OUT.low": ("-8.5V", "-10V"),
        "V1OUT.mid": ("-1V", "1.2V"),
        "V2OUT.low": ("-8.5V", "-8V"),
        "V2OUT.mid": ("-1.5V", "-2.4V"),
        "V2OUT.high": ("10V", "18V"),
        "V2A.low": ("-8.7V", "-7V"),
        "V1.high": ("-5V", "-14V"),
        "H1S.low": ("-4.7V", "-3V"),
        "H2BL.high": ("-0.2V", "-2V"),
        "R2.low": ("2V", "3V"),
        "S1A.high": ("6.2V", "-3.5V"),
        "SH.low": ("0.4V", "-2V"),
    }

    def test_the_vertical_inputs_follow_their_supply_under_either_name(self):
        probe = camera("measure v1: V1.high; measure v2: [V2A.high, V2B.high, FD.high];")
        for names in ("V1LOW", "V2LOW"), ("V1OUT.low", "V2OUT.low"):
            with self.subTest(names):
                supplies = define(f"{names[0]}=-8.5V", f"{names[1]}=-8.75V")
                report = self.json("report", *self.planted(probe + supplies))
                for name, volts in ("v1", -3.5), ("v2", -3.75):
                    rule = self.rule(report, "single", name)
                    self.assertEqual((rule["min"], rule["max"]), (volts, volts))

    def test_the_barriers_may_not_lag_or_lead_into_the_wrong_phase(self):
        for rule, barriers in ("left_direction", "H1BL, H2BL"), ("right_direction", "H1BR, H2BR"):
            others = HORIZONTAL.replace(f"{barriers}, ", "")
            for period, skew in (25, 6), (25, 12.5), (25, 25), (100, 50):
                rate = define(f"TP={period}ns")
                for pins in barriers, others:
                    self.assertTwins(rule, rate + late(pins, skew), rate + late(pins, 2))

    def test_no_allowance_admits_a_whole_pixel_of_skew(self):
        self.assertTwins(
            "left_direction",
            define("h_skew=30ns") + late("H1BL, H2BL", 25),
            define("h_skew=5ns") + late("H1BL, H2BL", 5),
        )

    def test_late_horizontal_drivers_may_not_clock_pixels_into_a_row_shift(self):
        self.assertTwins("whole_shifts", late(HORIZONTAL, 25), late(HORIZONTAL, 8))
        every = f"{HORIZONTAL}, V1, V2A, V2B, FD, SH, line_valid, frame_valid, dark_pixel"
        self.assertTwins("whole_shifts", late(HORIZONTAL, 100), late(every, 100))

    def test_a_row_shift_needs_both_vertical_inputs_together(self):
        shift = "with parked {{ {} V1 = low, V2A = low; wait TVCCD; }}"
        sound = wave("shift", shift.format("V1 = high, V2A = high; wait 5 us;"))
        for rule, pulse in (
            ("whole_shifts", "V2A = high; wait TVCCD;"),
            ("v_together", "V1 = high; wait TVCCD; V1 = low, V2A = high; wait TVCCD;"),
        ):
            self.assertTwins(rule, wave("shift", shift.format(pulse)), sound)

    def test_a_short_line_is_seen_when_the_dump_gate_rises_ahead_of_the_shift(self):
        dump = late("V1, V2A, V2B, SH", 5) + define("TVCCD=3.625us")
        short = camera("set subsample.active_columns = 900;")
        self.assertTwins("whole_lines", dump + short, dump)

    def test_frames_are_within_two_percent_of_the_evaluation_board(self):
        report = self.report()
        milliseconds = {
            "single": 33.3,
            "single_video2": 33.3,
            "dual": 20.6,
            "window_single": 20.6,
            "window_dual": 14.16,
            "interlaced": 2 * 1000 / 49,
        }
        for mode, expected in milliseconds.items():
            with self.subTest(mode):
                seconds = self.mode(report, mode)["seconds"]
                self.assertAlmostEqual(seconds * 1000 / expected, 1, delta=0.02)

    def test_short_exposures_are_exact_in_the_transfer_and_on_the_pedestal(self):
        for microseconds in 1, 8, 9, 29:
            with self.subTest(microseconds):
                report = self.first_mode(f"short_exposure_us={microseconds}")
                self.assertExposure(report, microseconds * US)

    def test_the_window_moves_and_every_row_is_still_shifted(self):
        probe = camera(
            "measure before: count(rise(V1 && FD), rise(V2B || frame_valid)) while !frame_valid;"
        )
        for first, count, after in (250, 512, 240), (0, 1000, 2), (999, 1, 2), (0, 1, 1001):
            with self.subTest(first=first, count=count):
                window = define(f"first_row={first}", f"row_count={count}")
                report = self.json("report", *self.planted(probe + window), "--mode=window_dual")
                self.assertCount(report, "window_dual", "before", 6 + first)
                dumped = 6 + first + after
                self.assertEqual(self.frame_ticks(report), VERTICAL + dumped * SHIFT + count * DUAL)

    def test_a_window_past_the_last_row_is_refused(self):
        report = self.report("-Dfirst_row=489")
        self.assertIsNone(self.mode(report, "window_single")["ticks"])

    def test_corners(self):
        self.assertCorners({"substrate": ["39 V", "VSUB = 14 V"]})
