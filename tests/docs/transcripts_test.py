"""Follows every example of the manual, and compares what the commands print.

A block fenced as "ccd NAME" or "c NAME" is added to the file NAME. In one fenced as "console", each line that
starts with "$ " is run by bash and the lines below it are its output, where "..." stands for any
part of a line or, by itself, for any lines. A command must succeed unless it is shown to fail.
A block fenced as "text" is a picture or a form, and no other kind may occur.
"""

import os
import re
import subprocess

from harness import BUILD, CACHE, SANITIZED, SOURCE, Case

PAGES = [SOURCE / "README.md", *sorted(SOURCE.glob("docs/**/*.md"))]

# CI itself runs these.
SET_UP = re.compile(r"(\./bootstrap .*\n)+")


def pattern_of(shown):
    return "".join(
        r"(?:.*\n)*?" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in shown.splitlines()
    )


class Transcripts(Case):
    def run_command(self, command, shown):
        done = subprocess.run(
            ["bash", "-c", command],
            cwd=self.dir,
            env={
                **os.environ,
                "PATH": f"{BUILD}{os.pathsep}{os.environ['PATH']}",
                "XDG_CACHE_HOME": CACHE,
            },
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        printed = f"$ {command}\n{done.stdout}"
        self.assertEqual(done.returncode, 1 if "FAILED" in shown else 0, printed)
        self.assertTrue(re.fullmatch(pattern_of(shown), done.stdout), printed)

    def follow(self, page):
        unused = set()
        for kind, name, body in re.findall(r"(?ms)^```(\w*) ?(\S*)\n(.*?)^```$", page):
            if kind in ("ccd", "c") and name:
                with open(self.dir / name, "a", encoding="utf-8") as file:
                    file.write(body)
                unused.add(name)
            elif kind == "console":
                for step in re.split(r"(?m)^\$ ", body)[1:]:
                    self.run_command(*step.split("\n", 1))
                    unused -= set(step.split("\n")[0].split())
            else:
                self.assertTrue(kind == "text" or SET_UP.fullmatch(body), f"never run:\n{body}")
        self.assertEqual(unused, set(), "no command reads these")

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
                path = page.parent / target if target else page
                self.assertTrue(path.exists(), (page.name, target))
                if anchor:
                    headings = re.findall(r"(?m)^#+ (.*)", path.read_text().lower())
                    self.assertIn(anchor, [h.replace(" ", "-") for h in headings], page.name)

    def test_a_reader_can_follow_both_introductions_in_one_folder(self):
        for page in "README.md", "docs/tutorial.md":
            self.follow((SOURCE / page).read_text(encoding="utf-8"))

    def test_a_wrong_transcript_fails(self):
        self.follow("```console\n$ echo a b\na ...\n```\n")
        for body in "$ echo a\nb\n", "$ echo a\n", "$ false\n", "$ echo FAILED\nFAILED\n":
            with self.subTest(body), self.assertRaises(AssertionError):
                self.follow(f"```console\n{body}```\n")
        for block in "```sh\ntrue\n```\n", "```ccd unread.ccd\ndevice d;\n```\n":
            with self.subTest(block), self.assertRaises(AssertionError):
                self.follow(block)


for path in (page for page in PAGES if "```" in page.read_text(encoding="utf-8")):
    if path.stem in ("README", "tutorial"):
        continue  # one test follows both
    if SANITIZED and path.stem in ("bitstream", "boards"):
        continue  # nearly all their time goes to the FPGA tools
    setattr(
        Transcripts,
        f"test_{path.stem}",
        lambda self, path=path: self.follow(path.read_text(encoding="utf-8")),
    )
