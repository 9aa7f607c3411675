"""Usage: record.py RELEASED_CCDTC. Writes released.txt from what a released program does.

The record is the promise to that release's users. Run this only with a released program, after
you have added something to observe. Never run it with today's program to make the test pass.
"""

import sys
import tempfile

from commands import json_facts, usage_facts
from facts import write_record
from generated import interface_facts, variant_facts
from program import FROZEN, Program
from waveforms import icarus_facts, length_facts, model_facts


def description_facts(program, description):
    """The ports, the C names and the waveforms of the C model."""
    folder = program.build(description, "--bus", "apb")
    return {
        **interface_facts(folder),
        **length_facts(program, folder, description.stem),
        **model_facts(program, description, description.stem),
    }


def all_description_facts(program, description):
    """Adds the other buses, the gears and the waveforms of the Verilog."""
    facts = description_facts(program, description)
    return {
        **facts,
        **variant_facts(program, description, facts),
        **icarus_facts(program, description, description.stem),
    }


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        program = Program(sys.argv[1], folder)
        facts = {"program": usage_facts(program) | json_facts(program)}
        for description in sorted(FROZEN.glob("*.ccd"), key=lambda path: path.stem):
            facts[description.stem] = all_description_facts(program, description)
        version = program.run("--version").stdout.strip()
    write_record(f"What {version} offers. Written by record.py; facts.py has the format.", facts)


if __name__ == "__main__":
    main()
