"""What the released program offered still holds. Additions pass; removals and changes fail.

released/ holds the sensors and the examples as they were released, and is never edited.
released.txt holds what the released program made of them. A waveform is recorded as a digest: to
see how one differs, give both programs `wave -o FILE.vcd` with the -D options of waveforms.py.
"""

import shlex
import shutil

from commands import json_facts, key_facts, usage_facts
from facts import changes, group_of, read_record
from harness import CCDTC, SANITIZED, SOURCE, Case
from program import FROZEN, Program
from record import all_description_facts, description_facts

RELEASED = read_record()
DESCRIPTIONS = [subject for subject in RELEASED if subject != "program"]
CAMERAS = [subject for subject in DESCRIPTIONS if subject.endswith("-camera")]
EXAMPLES = [*CAMERAS, "three-phase"]
UNDER_SANITIZERS = {"kai-0330s", "kai-0330s-camera"}

# Today's descriptions may gain internal signals for new rules, which moves the indexes of the pins.
GROUPS_OF_TODAYS_FILES = {"files", "ports", "numbers", "registers", "c", "length", "model"}


class Compatibility(Case):
    # A camera that has not been edited since the release is built only once on today's sensors.
    facts_by_text = {}

    def setUp(self):
        super().setUp()
        self.program = Program(CCDTC, self.dir)

    def assert_unchanged(self, subject, today, groups):
        found = changes(RELEASED[subject], today, groups)
        if found:
            self.fail("\n".join([f"{subject} differs from the release:", *found]))

    def each(self, subjects, check):
        chosen = [name for name in subjects if not SANITIZED or name in UNDER_SANITIZERS]
        self.assertTrue(chosen)
        for subject in chosen:
            with self.subTest(subject):
                check(subject)

    def assert_todays_file_unchanged(self, path):
        text = path.read_bytes()
        if text not in self.facts_by_text:
            self.facts_by_text[text] = description_facts(self.program, path)
        self.assert_unchanged(path.stem, self.facts_by_text[text], GROUPS_OF_TODAYS_FILES)


class Promise(Compatibility):
    def test_the_record_covers_the_six_sensors_and_the_six_examples(self):
        self.assertCountEqual(DESCRIPTIONS, [path.stem for path in FROZEN.glob("*.ccd")])
        self.assertEqual((len(DESCRIPTIONS), len(EXAMPLES)), (12, 6))

    def test_commands_flags_and_warning_names(self):
        self.assert_unchanged("program", usage_facts(self.program), {"usage"})

    def test_json_keys(self):
        self.assert_unchanged("program", json_facts(self.program), {"json"})

    def test_released_descriptions(self):
        def check(subject):
            today = all_description_facts(self.program, FROZEN / f"{subject}.ccd")
            self.assert_unchanged(subject, today, set(map(group_of, RELEASED[subject])))

        self.each(DESCRIPTIONS, check)

    def test_todays_sensors_and_examples(self):
        def check(subject):
            folder = "examples" if subject in EXAMPLES else "sensors"
            self.assert_todays_file_unchanged(SOURCE / folder / f"{subject}.ccd")

        self.each(DESCRIPTIONS, check)

    def test_released_cameras_on_todays_sensors(self):
        def check(subject):
            # With no sensor beside it, the camera includes the shipped one.
            camera = self.dir / f"{subject}.ccd"
            shutil.copyfile(FROZEN / camera.name, camera)
            self.assert_todays_file_unchanged(camera)

        self.each(CAMERAS, check)


class Faults(Compatibility):
    """Each kind of change is noticed, and is named in the failure."""

    def changes_after(self, old, new, observe=description_facts):
        text = (FROZEN / "tcd1304.ccd").read_text(encoding="utf-8")
        self.assertIn(old, text)
        today = observe(self.program, self.dir / self.write("tcd1304.ccd", text.replace(old, new)))
        return "\n".join(changes(RELEASED["tcd1304"], today, set(map(group_of, today))))

    def test_a_renamed_port(self):
        found = self.changes_after("ICG", "gate")
        for fact in "ports core", "ports apb":
            self.assertIn(
                f"{fact}: only the release has ['out ICG']; only today's has ['out gate']", found
            )

    def test_a_moved_mode(self):
        found = self.changes_after("mode shutter {", "mode extra { frame; }\nmode shutter {")
        self.assertIn("numbers MODE: only the release has ['shutter=0', 'continuous=1']", found)

    def test_a_changed_wait(self):
        found = self.changes_after("t2   = 500 ns", "t2   = 750 ns", all_description_facts)
        self.assertRegex(found, r"model by frame: only the release has \['shutter ")
        self.assertRegex(found, r"model by port: .*'SH ")
        self.assertRegex(found, r"icarus at gear 1 by port: .*'SH ")
        self.assertNotRegex(found, "ports|numbers|registers")

    def test_a_dropped_json_key_fails_and_an_added_one_passes(self):
        def changes_through(script):
            text = f"#!/bin/sh\n{shlex.quote(str(CCDTC))} \"$@\" | sed '{script}'\n"
            edited = self.dir / self.write("edited-ccdtc", text)
            edited.chmod(0o755)
            released = {name: keys for name, keys in RELEASED["program"].items() if "list" in name}
            return changes(released, key_facts(Program(edited, self.dir), [["list"]]), {"json"})

        self.assertEqual(changes_through('s/"title":/"maker": null, &/'), [])
        self.assertEqual(
            changes_through('/"title":/d'),
            ["json list.sensors[]: only the release has ['title']; only today's has []"],
        )
