"""The KAI-1003 against its datasheet. Figures are in ticks of 160 MHz."""

import interline
from harness import Case
from interline import late, wave
from shipped import camera, define, edit

US = 160

# Table 1: horizontal clock counts in a line, at 8 ticks each or 4.
DUAL_LINE = 612 * 8
FAST_LINE = 692 * 4
SINGLE_LINE = 1140 * 8

HORIZONTAL = "H1A, H2A, H1B, H2B, H1C, H2C, H22A, H22B, RA, RB"
STROBES = "clamp, sample, clamp_b, sample_b"


class Kai1003(interline.Interline, Case):
    sensor = "kai-1003"
    figures = {
        "dual": (DUAL_LINE, 1036 * DUAL_LINE, 512 * 1024, 10 * 1028),
        "dual_interleaved": (DUAL_LINE, 1036 * DUAL_LINE, 512 * 1024, 10 * 1028),
        "dual_1x2": (DUAL_LINE, 520 * DUAL_LINE, 512 * 512, 10 * 514),
        "dual_2x2": (DUAL_LINE, 520 * DUAL_LINE, 256 * 512, 5 * 514),
        "dual_2x2_40mhz": (FAST_LINE, 523 * FAST_LINE, 256 * 512, 5 * 514),
        "single": (SINGLE_LINE, 1034 * SINGLE_LINE, 1024 * 1024, 20 * 1028),
    }
    modes = list(figures)

    microsecond = US
    pixel = 8
    shortest = first_step = (1 + 40 + 15) * US
    pulse = 15 * US // 2 + US
    hundred_lines = US + (100 + 4) * DUAL_LINE + (40 + 15) * US

    variants = [
        "rows=1 columns=1",
        "rows=2 columns=4",
        "rows=10 columns=36",
        "rows=1032000 columns=1056000",
        "tick=120MHz",
        "tick=200MHz",
        "tick=240MHz",
        "TH=100ns",
        "TV2H=20us TES=10us TV=1us",
    ]

    need_drivers = ["v_edges", "h_edges"]

    faults = {
        **interline.FAULTS,
        "spec_temperature": define("temperature=41degC"),
        "substrate": define("SUB.high=50.1V"),
        "substrate_floor": define("SUB.low=7.9V"),
        "substrate_pulse": define("TES=101us"),
        "supplies": define("VSS=-0.7V"),
        "esd_bias": define("VMIN=-15.1V"),
        "clocks": define("V2.high=17.1V"),
        "v1_v2": define("TV2H=20.1us"),
        "h1_h2": define("H1C.high=11.1V"),
        "h_v2": define("H22B.low=-6.6V"),
        "h2_og": define("OGB=11.1V"),
        "gate_biases": define("VLG=17.1V"),
        "reset_vmin": define("RA.low=3.6V"),
        "h_vmin": define("VMIN=-12.1V"),
        "out_current": define("IDD=11mA"),
        "out_load": define("CLOAD=11pF"),
        "vmin_lowest": define("VMIN=-6V"),
        "v_swing": define("V1.mid=-0.6V"),
        "transfer_swing": define("V2.high=10.4V"),
        "h_swing": define("H2C.high=4.9V"),
        "transfer_width": define("TV2H=14.9us"),
        "v_width": edit("shift; wait TV; }", "shift; wait 0.9 us; }"),
        "pedestal_before": define("TVPD1=39.9us"),
        "pedestal_after": define("TVPD3=39.9us", "retrace_lines=0"),
        # Enough for output A, but an interleaved output B starts half a pixel sooner.
        "h_delay": camera("set dual_interleaved.THD = 1.5 us;"),
        "reset_a_aligned": edit("tie H22A = h_bin == 2 ? summing : H2A;", "tie H22A = clamp;"),
        "reset_b_aligned": edit("tie RB   = interleaved ? early_reset : RA;", "tie RB = RA;"),
        "h_period": define("tick=200MHz", "dual_2x2_40mhz.TH=20ns"),
        "shutter_width": define("TES=4.9us"),
        "shutter_h_delay": edit(
            "with parked { shutter; wait TESHD; }", "with parked { shutter; } read_register;"
        ),
        "shutter_hidden": edit("with parked { shutter;", "with pixel { shutter;"),
        "v_opposite": edit("V1 = low, V2 = mid; ", "V1 = low; wait TV; V2 = mid; "),
        "h_parked": edit("with parked {\n        if v_bin", "with pixel {\n        if v_bin"),
        "h_opposite": edit("tie H2C  = !H1C;", "tie H2C = H2B;"),
        "c_direction": edit("tie H1C  = outputs == 2 ? H1B : H2B;", "tie H1C = H1B;"),
        "whole_lines": edit("active_columns / outputs", "active_columns / outputs - 3"),
        "summed_pixels": edit("tie H22A = h_bin == 2 ? summing : H2A;", "tie H22A = H2A;"),
        "clamp_window": edit("interleaved ? sample : clamp;", "interleaved ? RB : clamp;"),
        "sample_window": edit("interleaved ? clamp : sample;", "sample;"),
        "return_level": define("VSS=0.6V"),
        "vmin_level": define("VMIN=-6.9V"),
        "reset_swing": define("R_swing=3.9V"),
        "least_current": define("IDD=0.9mA"),
        "reset_width": define("tick=320MHz", "TR=1tick"),
        "h_width": edit("    H2A = high;                             at TH / 2;",
                        "at TH / 2 - 1 tick; H2A = high; at TH / 2;"),
        "longest_shift": define("TV=21us"),
        "v_edges": camera("set TV = 5 us; driver V1, V2 { rise = 2.1 us; fall = 0.5 us; }"),
        "h_edges": camera(f"driver {HORIZONTAL} {{ rise = 8.5 ns; fall = 3 ns; }}"),
        "shutter_outside_transfer": edit("wait TV2H;", "shutter; wait TV2H - TES;"),
        "transfer_levels": edit("V1 = low, V2 = high;", "V2 = high;"),
        "v_order": edit("V1 = low, V2 = mid; ", "V2 = mid; "),
        "halves_in_step": late("H1B, H2B, H1C, H2C, H22B, RB, clamp_b, sample_b", 5),
        "direction_at_ports": edit("outputs == 2 ? H1B : H2B;", "outputs == 2 ? H1B : "
                                   "line_valid ? H2B : H1B;"),
        "summing_a_in_step": late("H22A, RA, clamp, sample", 13),
        "summing_b_in_step": late("H22B, RB, clamp_b, sample_b", 13),
        "register_capacity": edit("if v_bin == 2 { shift;", "repeat 2 { shift;"),
        "reset_apart": late("RA", 15),
        "dummy_pixels": define("empty_pixels=4"),
        "dark_marks": edit("reference_row && dark_column", "reference_row && line_valid"),
        "dark_regions": edit("reference_row && dark_column", "dark_column"),
        "marks_placed": camera("initial reference_row = high;"),
        "strobes_paired": edit("    clamp = high;                           wait", "wait"),
    }

    levels = {
        "R_swing": ("5.5V", "-5V"),
        "RA.high": ("7.5V", "-3V"),
        "RB.high": ("7.5V", "-3V"),
        "SUB.high": ("37V", "7V"),
        "VMIN": ("-9V", "-6.5V"),
        "VSS": ("0.4V", "2V"),
    }

    def test_reset_b_follows_the_swing_of_reset_a_under_either_name(self):
        probe = camera("measure top: RB.high;")
        for setting in "R_swing=5.5V", "RA.high=7.5V":
            with self.subTest(setting):
                report = self.json("report", *self.planted(probe + define(setting)))
                self.assertEqual(self.rule(report, "dual", "top")["max"], 7.5)

    def test_the_c_phases_may_not_lag_or_lead_into_the_wrong_phase(self):
        others = HORIZONTAL.replace("H1C, H2C, ", "") + f", {STROBES}"
        for period, skew in (50, 12), (50, 25), (50, 50), (200, 100):
            rate = camera(f"set dual.TH = {period} ns;")
            for pins in "H1C, H2C", others:
                self.assertTwins("c_direction", rate + late(pins, skew), rate + late(pins, 2))

    def test_no_allowance_admits_a_whole_pixel_of_skew(self):
        self.assertTwins(
            "c_direction", define("h_skew=60ns") + late("H1C, H2C", 50), late("H1C, H2C", 4)
        )

    def test_a_delay_that_all_the_drivers_share_is_no_skew(self):
        every = f"{HORIZONTAL}, {STROBES}, V1, SUB, line_valid, frame_valid, dark_pixel"
        v2 = camera("driver V2 { delay = 60 ns; code low = 0; code mid = 1; code high = 3, 2; }")
        self.assertTwins("h_parked", late(f"{HORIZONTAL}, {STROBES}", 60), late(every, 60) + v2)

    def test_a_row_shift_needs_one_pulse_of_each_vertical_phase(self):
        sound = wave("shift", "V2 = mid; wait 1 us; V1 = low; wait TV; V1 = mid, V2 = low;")
        for body in (
            "V2 = mid; wait TV; V2 = low;",
            "V2 = mid; repeat 2 { V1 = low; wait TV; V1 = mid; wait TV; } V2 = low;",
        ):
            self.assertTwins("v_order", wave("shift", body), sound)

    def test_the_pedestal_must_follow_the_transfer(self):
        start = "V2 = mid; wait TVPD1; V1 = low, V2 = high; wait TV2H; V1 = mid,"
        self.assertTwins(
            "pedestal_after",
            wave("transfer", f"{start} V2 = low; wait 60 us;"),
            wave("transfer", f"{start} V2 = mid; wait 60 us;"),
        )

    def test_the_shutter_may_lie_on_the_pedestal_but_not_in_the_transfer(self):
        body = (
            "V2 = mid; {} wait TVPD1; V1 = low, V2 = high; {} wait 10 us;"
            " V1 = mid, V2 = mid; wait 60 us;"
        )
        self.assertTwins(
            "shutter_outside_transfer",
            wave("transfer", body.format("", "shutter;")),
            wave("transfer", body.format("shutter;", "wait 5 us;")),
        )

    def test_the_horizontal_delay_is_shorter_when_binning(self):
        report = self.report()
        for mode, delay in ("dual", 2), ("dual_1x2", 1), ("dual_2x2_40mhz", 1):
            self.assertEqual(self.rule(report, mode, "h_delay")["min"], self.seconds(delay * US))

    def test_interleaved_outputs_are_half_a_pixel_apart(self):
        probe = camera(
            "measure lead: delay(rise(H2B), rise(H2A));\n"
            "measure strobes: delay(rise(sample_b && line_valid), rise(sample));\n"
            "measure cycles: count(rise(H2B), rise(V2 == low));"
        )
        report = self.json("report", *self.planted(probe))
        for mode, ticks in ("dual", 0), ("dual_interleaved", 4):
            self.assertTicks(report, mode, "lead", ticks)
            self.assertTicks(report, mode, "strobes", ticks)
            self.assertCount(report, mode, "cycles", 532)

    def test_corners(self):
        self.assertCorners(
            {
                "v1_v2": ["-20.5 V", "V1.low = -9 V", "V2.high = 11.5 V"],
                "h_v2": ["-18 V", "H2A.low = -6.5 V", "V2.high = 11.5 V"],
                "reset_vmin": ["18.5 V", "RA.low = 5 V"],
            }
        )
