"""The shape of the source that docs/architecture.md promises."""

import re
import unittest

from harness import SOURCE

STAGES = re.findall(r"(?m)^include src/(\w+)/local\.mk", (SOURCE / "Makefile.am").read_text())

# Each pair's agreement is evidence only while neither uses the other.
KEPT_APART = [
    ("model", "synth"),
    ("model", "verilog"),
    ("monitor", "prove"),
    ("monitor", "solve"),
]


def stages_used_by(stage):
    text = "".join(path.read_text() for path in (SOURCE / "src" / stage).glob("*.[ch]"))
    return set(re.findall(r'(?m)^#include "(\w+)/', text)) & set(STAGES)


class Stages(unittest.TestCase):
    def test_the_manual_lists_them_in_the_builds_order(self):
        page = (SOURCE / "docs/architecture.md").read_text()
        self.assertEqual(re.findall(r"(?m)^\| `(\w+)` \|", page), STAGES)
        self.assertEqual({path.parent.name for path in SOURCE.glob("src/*/local.mk")}, set(STAGES))

    def test_none_includes_a_later_one(self):
        self.assertIn("tree", stages_used_by("prove"))
        for index, stage in enumerate(STAGES):
            self.assertEqual(stages_used_by(stage) - set(STAGES[: index + 1]), set(), stage)

    def test_independent_implementations_stay_apart(self):
        for stage, other in KEPT_APART:
            self.assertNotIn(other, stages_used_by(stage), stage)

    def test_no_sensor_is_named_in_the_code(self):
        sensors = [path.stem for path in SOURCE.glob("sensors/*.ccd")]
        self.assertTrue(sensors)
        for path in SOURCE.glob("src/**/*.[ch]"):
            code = re.sub(r"(?m)^ *\.example = .*", "", path.read_text()).lower().replace("_", "-")
            self.assertEqual([sensor for sensor in sensors if sensor in code], [], path)
