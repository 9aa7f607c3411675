"""The record of what the released program offered, and how today's program is compared with it.

A fact has a name and a list of items. For example, the fact "ports core" has the items "in clk",
"in mode[2]" and so on. The first word of the name is the fact's group. Each fact belongs to a
subject, which is a description or the program itself. In the file, a heading in square brackets
names all the subjects that share the facts below it.
"""

import difflib
import textwrap
from collections import defaultdict
from pathlib import Path

RECORD = Path(__file__).with_name("released.txt")

# In these groups the items and their order must stay. In all others, items may be added.
EXACT_GROUPS = {"ports", "variants", "length", "model", "icarus"}


def group_of(name):
    return name.split()[0]


def wrap(start, items):
    """Joins items into lines of at most 100 characters, breaking only between items."""
    unbreakable = "; ".join(item.replace(" ", "\0") for item in items)
    lines = textwrap.fill(
        unbreakable, 100, initial_indent=start, subsequent_indent="    ",
        break_long_words=False, break_on_hyphens=False,
    )
    return lines.replace("\0", " ")


def write_record(heading, facts_by_subject):
    subjects_of = defaultdict(list)
    for subject, facts in facts_by_subject.items():
        for name, items in facts.items():
            subjects_of[name, tuple(items)].append(subject)
    sections = defaultdict(list)
    for (name, items), subjects in subjects_of.items():
        sections[tuple(subjects)].append(wrap(f"{name}: ", items))
    lines = [f"# {heading}"]
    for subjects, section in sections.items():
        lines += ["", wrap("[", subjects) + "]", *section]
    RECORD.write_text("\n".join(lines) + "\n", encoding="utf-8")


def read_record():
    facts_by_subject = defaultdict(dict)
    subjects = []
    for line in RECORD.read_text(encoding="utf-8").replace("\n    ", " ").splitlines():
        if line.startswith("["):
            subjects = line[1:-1].split("; ")
        elif line and not line.startswith("#"):
            name, items = line.split(": ", 1)
            for subject in subjects:
                facts_by_subject[subject][name] = items.split("; ")
    return dict(facts_by_subject)


def describe_change(name, released, today):
    """Says how a fact breaks the promise, or returns None if the fact keeps it."""
    if group_of(name) in EXACT_GROUPS:
        edits = list(difflib.ndiff(released, today))
        lost = [edit[2:] for edit in edits if edit[0] == "-"]
        gained = [edit[2:] for edit in edits if edit[0] == "+"]
        if lost == [] == gained:
            return None
        if sorted(lost) == sorted(gained):
            return f"{name}: the order differs at {lost}"
    else:
        lost = [item for item in released if item not in today]
        gained = [item for item in today if item not in released]
        if not lost:
            return None
    return f"{name}: only the release has {lost}; only today's has {gained}"


def changes(released, today, groups):
    """One sentence for each released fact of these groups that does not hold today."""
    names = [name for name in released if group_of(name) in groups]
    assert {group_of(name) for name in names} == set(groups), f"not all of {groups} are recorded"
    found = (describe_change(name, released[name], today.get(name, [])) for name in names)
    return [change for change in found if change]
