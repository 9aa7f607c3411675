"""Sensor-like random descriptions, and a very long way between steps, against the model."""

import timed
from harness import Case


class Timed(Case):
    def agree(self, text, gear=1):
        """Returns the Verilog."""
        self.write("test.ccd", text)
        self.ccdtc("sim", "test.ccd", "--simulator", "icarus", "--ticks", 8000, "--gear", gear)
        self.ccdtc("build", "test.ccd", "-o", ".", "--gear", gear)
        return (self.dir / "timed.v").read_text(encoding="utf-8")

    def test_random_descriptions(self):
        early = sum("take_params" in self.agree(timed.generate(seed)) for seed in range(8))
        self.assertGreater(early, 0)

    def test_random_descriptions_with_gearing(self):
        for seed, gear in enumerate((2, 4, 8)):
            self.assertIn("end_lane", self.agree(timed.generate(seed, gear), gear))

    def test_a_guard_that_takes_longer_than_the_briefest_state(self):
        loops = "".join(
            f"repeat max(p - {n}, 0) {{ A = {'high' if n % 2 else 'low'}; wait {20 + n} ticks; }}"
            f"if q == {n} {{ B = {'high' if n % 3 else 'low'}; wait 21 ticks; }}"
            for n in range(7)
        )
        verilog = self.agree(
            "device timed; tick 100 MHz; signal A; signal B;"
            "param p = 1 in 0 .. 3; param q = 0 in 0 .. 7;"
            f"idle {{ wait 4 ticks; }} mode m {{ wait 20 ticks; {loops} }}"
        )
        self.assertIn("in_brief_state", verilog)
