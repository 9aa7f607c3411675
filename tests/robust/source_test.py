"""What keeps the source safe to extend: exhaustive switches, unique names, no include circles."""

import re
import shlex
import subprocess
from collections import Counter
from graphlib import CycleError, TopologicalSorter

from harness import BUILD, SOURCE, Case

FILES = {path: path.read_text() for path in sorted(SOURCE.glob("src/*/*.[ch]"))}
KIND = r"NODE_(?:SET|HOLD|SEQUENCE|CALL|REPEAT|IF|UNTIL)\b"

# A value is an expression that names values, and a summary of a node needs those of its children.
RECURSIVE = {
    ("elaborate/scope", "elaborate/evaluate"),
    ("prove/summary", "prove/loop"),
    ("prove/summary", "prove/slow_edges"),
}


def code_of(text):
    return re.sub(r'(?s)/\*.*?\*/|"(?:\\.|[^"\\\n])*"', "", text)


def kind_comparisons(text):
    return re.findall(rf"(?:[=!<>]=|[<>])\s*{KIND}|{KIND}\s*(?:[=!<>]=|[<>])", code_of(text))


def type_names(text):
    return set(re.findall(r"(?m)^(?:\} |typedef .*[ *])(\w+);", code_of(text)))


def include_circle(includes):
    try:
        TopologicalSorter(includes).prepare()
    except CycleError as error:
        return error.args[1]
    return None


class NodeKinds(Case):
    def compile_command(self):
        """The build's own compiler and flags, but for those that the user chose."""
        rule = "flags:; @echo $(CC) $(DEFS) $(AM_CPPFLAGS) $(AM_CFLAGS)"
        done = subprocess.run(
            ["make", "-s", "--no-print-directory", "-f", "Makefile", "-f", "-", "flags"],
            cwd=BUILD, input=rule, capture_output=True, text=True, check=True)
        return shlex.split(done.stdout.splitlines()[-1])

    def test_a_new_kind_stops_the_build_at_every_switch(self):
        header = FILES[SOURCE / "src/tree/node.h"]
        self.write("tree/node.h", header.replace("} NodeKind;", "NODE_NEW } NodeKind;"))
        command = [*self.compile_command(), "-iquote", self.dir, "-fsyntax-only"]
        switches = {path: text.count("case NODE_UNTIL:") for path, text in FILES.items()}
        self.assertGreater(switches[SOURCE / "src/prove/summary.c"], 0)
        for path, text in FILES.items():
            if re.search(f"case {KIND}", text):
                with self.subTest(path.name):
                    done = subprocess.run(
                        [*command, path], cwd=BUILD, capture_output=True, text=True)
                    errors = re.findall(r"error: .*NODE_NEW.* not .*handled", done.stderr)
                    self.assertNotEqual(done.returncode, 0)
                    self.assertEqual(len(errors), switches[path], done.stderr)

    def test_no_code_compares_a_kind(self):
        self.assertTrue(kind_comparisons("if (node->kind != NODE_SET)"))
        self.assertTrue(kind_comparisons("return NODE_IF < kind;"))
        for path, text in FILES.items():
            self.assertEqual(kind_comparisons(text), [], path)


class Headers(Case):
    def test_no_type_name_is_in_two(self):
        self.assertEqual(type_names("typedef struct A {\n} A;\ntypedef VEC(A) B;"), {"A", "B"})
        headers = [text for path, text in FILES.items() if path.suffix == ".h"]
        counts = Counter(name for text in headers for name in type_names(text))
        self.assertEqual([name for name, count in counts.items() if count > 1], [])

    def test_modules_include_each_other_in_no_circle(self):
        self.assertTrue(include_circle({"a": {"b"}, "b": {"c"}, "c": {"a"}}))
        includes = {}
        for path, text in FILES.items():
            module = f"{path.parent.name}/{path.stem}"
            used = set(re.findall(r'(?m)^#include "(\w+/\w+)\.h"', text)) - {module}
            includes.setdefault(module, set()).update(
                other for other in used if (module, other) not in RECURSIVE)
        self.assertIsNone(include_circle(includes))
