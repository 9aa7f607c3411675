"""Tests that a level is judged alike wherever the user sets it."""

from harness import thinned
from shipped import camera, define


class Levels:
    # For each bias and level, a value that the datasheet allows and one that it does not.
    levels = {}

    def broken(self, fault):
        """The rules that a change breaks. It must cause no other error."""
        found = self.json("check", *self.planted(fault), status=None)["diagnostics"]
        self.assertFalse([d for d in found if d["severity"] == "error" and not d["rule"]], found)
        return {d["rule"] for d in found if d["rule"]}

    def test_a_level_is_judged_on_the_command_line_in_a_camera_and_in_a_mode(self):
        self.assertTrue(self.levels)
        for name, values in thinned(self.levels.items(), 6):
            for status, value in enumerate(values):
                for fault in (
                    define(f"{name}={value}"),
                    camera(f"set {name} = {value};"),
                    camera(f"const level = {values[0]}; set {name} = level;")
                    + camera(f"mode mine {{ set level = {value}; frame; }}"),
                ):
                    with self.subTest(fault):
                        self.ccdtc("check", *self.planted(fault), "-Werror", status=status)
