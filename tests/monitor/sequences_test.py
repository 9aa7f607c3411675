"""Observatory-style descriptions get a verdict on every rule, and the verdicts are right."""

import re
from collections import Counter

from differential_test import Differential
from harness import SANITIZED
from sequences import RULES, generate


class Sequences(Differential):
    def test_every_rule_gets_a_verdict(self):
        seeds = range(4 if SANITIZED else 24)
        counts = Counter()
        for seed in seeds:
            done = self.ccdtc("check", self.write("d.ccd", generate(seed)), status=None)
            self.assertNotIn("cannot prove", done.stderr, f"seed {seed}")
            verdicts = done.stdout.partition(f"{RULES} rules: ")[2]
            counts.update({word: int(n) for n, word in re.findall(r"(\d+) (\w+)", verdicts)})
        self.assertEqual(counts["met"] + counts["broken"] + counts["unused"], RULES * len(seeds))
        self.assertGreater(counts["met"], RULES * len(seeds) // 4)
        self.assertGreater(counts["broken"], RULES * len(seeds) // 4)

    def test_small_ones_agree_with_the_monitors_on_every_run(self):
        seeds = range(3 if SANITIZED else 16)
        files = [self.write(f"{seed}.ccd", generate(seed, small=True)) for seed in seeds]
        lines = self.differential(*files)
        self.assertEqual([line for line in lines if line[0] == "DISAGREE"], [])
        counts = Counter(line[4].split()[0] for line in lines if line[0] == "agree")
        self.assertGreater(counts["pass"], 3 * len(seeds))
        self.assertGreater(counts["fail"], 3 * len(seeds))
