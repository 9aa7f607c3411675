"""The example cameras."""

import re

from harness import LONG, SOURCE, Case, thinned

TICKS_MHZ = {"kaf-6302le": 96, "kaf-8300": 168, "kai-1003": 160, "kai-1020": 240, "kai-0330s": 180}


class Cameras(Case):
    def test_each_is_clean_and_leaves_no_rule_unchecked(self):
        for sensor, mhz in thinned(TICKS_MHZ.items(), 5):
            with self.subTest(sensor):
                report = self.json("report", SOURCE / f"examples/{sensor}-camera.ccd", "-Werror")
                self.assertEqual(report["tick_hz"], mhz * 1e6)
                self.assertEqual(
                    [
                        rule["name"]
                        for mode in report["modes"]
                        for rule in mode["rules"]
                        if rule["status"] in ("unchecked", "uncertain")
                    ],
                    [],
                )

    def test_bitstreams_meet_timing_with_the_guard_and_the_allowance(self):
        for sensor in TICKS_MHZ if LONG else ["kaf-8300"]:
            with self.subTest(sensor):
                stdout = self.ccdtc(
                    "bitstream", SOURCE / f"examples/{sensor}-camera.ccd", "-o", "out"
                ).stdout
                needs, reaches, allowing = re.search(
                    r"needs ([\d.]+) MHz, reaches ([\d.]+) MHz \(([\d.]+) MHz", stdout
                ).groups()
                self.assertEqual(float(needs), TICKS_MHZ[sensor])
                self.assertGreater(float(allowing), 1.02 * float(needs))
                self.assertGreaterEqual(float(reaches), float(allowing))
                self.assertIn("the guard is included", stdout)
                self.assertNotIn("is fixed", stdout)
                image = (self.dir / f"out/{sensor.replace('-', '_')}.bin").read_bytes()
                self.assertIn(bytes.fromhex("7eaa997e"), image[:64])  # the iCE40's preamble
