"""The mutation test's own machinery, on a description that is small enough to mutate by hand."""

import mutants
from harness import Case

TOY = """
device toy;
tick 100 MHz;
const slow = true;      // a comment; with { punctuation
const pause = 0 ns in 0 ns ..;
pin V { low = -8 V in -9 V .. -7 V; mid = 0 V in -1 V .. 1 V; high = low + 16 V; }
signal A, B;
tie B = !A;
wave pulse(tall) {
    V = tall ? high : mid, A = high;  wait 40 ns;
    V = low, A = low;                 at 80 ns;
}
mode run_free { pulse(slow); wait pause; }
limit top: V.high >= 0 V "a remark; with } punctuation";
limit width_of_v: width(V == high) == 40 ns;
limit together: always((A && V != low || !A && V == low) && A != B);
"""


class Toy(mutants.Mutated, Case):
    sensor = "toy"
    harmless = {
        "No rule limits the gap between two pulses": ["pause: raised"],
        "No rule limits the high level from above": ["V.high: half double"],
    }

    def description(self):
        return TOY

    def texts(self):
        found = self.mutants(mutants.Description(self.description()))
        return {each.name: [" ".join(text.split()) for text in each.texts] for each in found}

    def test_every_value_setting_and_tie_is_mutated(self):
        self.harmless = {"all": [
            "slow: negated",
            "pause: raised lowered",
            "V.low: half double negated",
            "V.mid: raised lowered",
            "V.high: half double negated",
            "pulse/V = tall ? high : mid: drop swap-low swap-mid exchange double",
            "pulse/A = high: drop swap exchange double",
            "pulse/V = low: drop swap-mid swap-high double",
            "pulse/A = low: drop swap double",
            "tie B: swap",
        ]}
        self.assertEqual(set(self.texts()), self.listed())

    def test_what_each_kind_of_change_writes(self):
        texts = self.texts()
        for name, words in {
            "V.high: half": "high = (low + 16 V) / 2;",
            "V.mid: lowered": "mid = (0 V) - 2 V in -1 V .. 1 V;",
            "pulse/A = high: drop": "{ V = tall ? high : mid; wait 40 ns;",
            "pulse/V = tall ? high : mid: swap-low": "{ V = tall ? low : high, A = high;",
            "pulse/A = high: exchange": "mid, V = low; wait 40 ns; A = high, A = low;",
            "pulse/A = low: double": "A = low; wait 1 tick; A = high; wait 1 tick; A = low; at 80",
            "tie B: swap": "tie B = A;",
        }.items():
            self.assertIn(words, texts[name][0])
        self.assertIn("at ( 80 ns) + 2 ticks;", texts["pulse/A = low: double"][1])

    def test_an_unlisted_survivor_and_a_stale_entry_are_problems(self):
        self.harmless = {"wrong": ["V.high: half double negated"]}
        self.assertEqual(
            self.problems(1),
            ["survives: pause: raised", "is listed, but is no survivor: V.high: negated"],
        )

    def test_a_malformed_or_untidy_mutant_is_not_caught(self):
        text = self.description()
        self.assertEqual(self.verdict(text + "const;", [("check",)]), "malformed")
        self.assertEqual(self.verdict(text + "const spare = 1;", [("check",)]), "survived")
        self.assertEqual(self.verdict(text + "set pause = -1 ns;", [("check",)], True), "caught")
