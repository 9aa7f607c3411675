"""A camera file of the release may declare any name that its sensor did not have then.

If this fails after a sensor has gained a name, list the name in the sensor's `added` section.
"""

import re

from harness import SANITIZED, SOURCE, Case
from program import FROZEN

SENSORS = [path for path in sorted(SOURCE.glob("sensors/*.ccd")) if (FROZEN / path.name).exists()]
RULE_WORDS = "rating|limit|advice|measure"
OTHER_WORDS = "const|param|bias|pin|signal|input|wave|mode"


def declared(path, words):
    text = re.sub(r'(?s)//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\])*"', "", path.read_text(encoding="utf-8"))
    lists = re.findall(rf"\b(?:{words})\s+(\w+(?:\s*,\s*\w+)*)", text)
    return {name for names in lists for name in re.findall(r"\w+", names)}


def gained(sensor, words):
    return sorted(declared(sensor, words) - declared(FROZEN / sensor.name, words))


def own_declarations(sensor, form):
    """Declares each gained rule as a rule, and each other gained name in the given form."""
    lines = [f"limit {name}: 1 V <= 2 V;" for name in gained(sensor, RULE_WORDS)]
    return "\n".join(lines + [form.format(name) for name in gained(sensor, OTHER_WORDS)])


class GainedNames(Case):
    def results(self, file):
        """For each mode, its length and what became of each rule."""
        return [
            (mode["ticks"], [(rule["status"], rule["min"], rule["max"]) for rule in mode["rules"]])
            for mode in self.json("report", file)["modes"]
        ]

    def test_a_camera_may_declare_them_and_the_sensor_keeps_its_own(self):
        self.assertEqual(len(SENSORS), 6)
        forms = ["const {0} = 1 V; set {0} = -1e6 V;", "signal {0};", "wave {0} {{ wait 1 us; }}"]
        for sensor in SENSORS:
            alone = self.results(sensor)
            count = len(gained(sensor, RULE_WORDS))
            for form in forms[: 1 if SANITIZED else None]:
                with self.subTest(sensor=sensor.stem, form=form):
                    text = f'include "{sensor.name}";\n' + own_declarations(sensor, form)
                    self.assertEqual(
                        self.results(self.write("camera.ccd", text)),
                        [(ticks, rules + [("pass", 1, 1)] * count) for ticks, rules in alone],
                    )

    def test_the_search_for_names_finds_every_rule(self):
        for sensor in SENSORS:
            modes = self.json("report", sensor)["modes"]
            reported = {rule["name"] for mode in modes for rule in mode["rules"]}
            self.assertEqual(declared(sensor, RULE_WORDS), reported)

    def test_a_name_that_is_not_listed_is_noticed(self):
        sensor = SOURCE / "sensors/tcd1304.ccd"
        text, sections = re.subn(r"(?m)^added \{[^}]*\}", "", sensor.read_text(encoding="utf-8"))
        self.assertEqual(sections, 1)
        self.write(sensor.name, text)
        camera = f'include "{sensor.name}";\n' + own_declarations(sensor, "const {0} = 1;")
        errors = self.ccdtc("check", self.write("camera.ccd", camera), status=1).stderr
        for name in "temperature", "safe_temperature":
            self.assertIn(f"'{name}' is declared twice", errors)
