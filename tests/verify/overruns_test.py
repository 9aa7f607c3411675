"""Measurements in a capture that lack an edge at one end. Each fault has a sound twin."""

from harness import Case

PINS = """
    device d;
    pin SUB { low = 10 V; high = 40 V; }
    signal H, valid;
    limit h: width(H) >= 1 us;
"""
WIDTH = "r: width(SUB) <= 10 us"
LEVEL = "rating r: SUB <= 15 V except .. 40 V for 10 us"


class Overruns(Case):
    def severities(self, rule, *rows):
        """A row is the microseconds and the levels of SUB, valid and rst. H pulses afterwards."""
        end = int(rows[-1].split()[0])
        lines = ["Time [us],SUB,valid,rst,H", *(",".join([*row.split(), "0"]) for row in rows)]
        lines += [f"{end + 1},0,0,0,0", f"{end + 2},0,0,0,1", f"{end + 4},0,0,0,0"]
        self.write("c.csv", "\n".join(lines) + "\n")
        result = self.json(
            "verify", self.write("d.ccd", f"{PINS} {rule};"), "c.csv", "--map", "rst=rst",
            status=None)
        return [each["severity"] for each in result["diagnostics"] if each["rule"] == "r"]

    def test_a_width_that_is_open_at_the_start_counts_from_there(self):
        for kind in "rating", "limit":
            self.assertEqual(self.severities(f"{kind} {WIDTH}", "0 1 0 0", "11 0 0 0"), ["error"])
            self.assertEqual(self.severities(f"{kind} {WIDTH}", "0 1 0 0", "10 0 0 0"), [])

    def test_a_rating_takes_a_level_in_reset_as_held_for_ever(self):
        self.assertEqual(self.severities(f"rating {WIDTH}", "0 1 0 1", "1 0 0 0"), ["error"])
        self.assertEqual(self.severities(f"rating {WIDTH}", "0 0 0 1", "1 1 0 0", "2 0 0 0"), [])

    def test_a_limit_counts_from_the_end_of_reset(self):
        rows = "0 1 0 1", "50 1 1 1", "100 1 0 0"
        self.assertEqual(self.severities(f"limit {WIDTH}", *rows, "111 0 0 0"), ["error"])
        self.assertEqual(self.severities(f"limit {WIDTH}", *rows, "110 0 0 0"), [])

    def test_a_later_reset_forgives_nothing(self):
        for rule in f"rating {WIDTH}", f"limit {WIDTH}", LEVEL:
            with self.subTest(rule):
                self.assertEqual(self.severities(rule, "0 0 0 0", "5 1 0 0", "16 0 0 1"), ["error"])
                self.assertEqual(self.severities(rule, "0 0 0 0", "5 1 0 0", "15 0 0 1"), [])

    def test_the_end_of_a_while_forgives_nothing(self):
        for kind, severity in ("rating", "error"), ("limit", "warning"):
            rule = f"{kind} {WIDTH} while valid"
            self.assertEqual(self.severities(rule, "0 0 1 0", "5 1 1 0", "16 1 0 0"), [severity])
            self.assertEqual(self.severities(rule, "0 0 1 0", "5 1 1 0", "15 1 0 0"), [])
