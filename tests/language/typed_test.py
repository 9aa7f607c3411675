"""Descriptions as people type and save them give the same result as the clean file."""

from described import HEAD, MODE, Described

CLEAN = """\
// Caméra à CCD
device d;
tick 100 MHz;  // the grid
const t = 2 us in 1e-6 s ..;
const temperature = -25 degC;
bias SUB = -1 V +- 0.25 V;
pin V1 { low = -9 V; high = low + 10 V; }
mode m {
    V1 = high; wait t;
    V1 = low;  wait 500 ns;
    wait 1 ms; wait 2 * 1 s;
}
rating heat: temperature <= 70 degC "Température";
rating gate: V1 - SUB in -16 V .. 16 V;
limit pulse: width(V1) >= 2 us;
"""

SPELLINGS = [
    ("\n", "\r\n"),
    ("\n", "\r"),
    ("\n", "\u2028"),
    ("    ", "\t"),
    (" ", "\u00a0"),
    ("2 us", "2\u2009us"),
    ("2 us", "2\u202fus"),
    (" us", " µs"),
    (" us", " μs"),
    (" us", "µs"),
    (" us", " usec"),
    (" us", " µsec"),
    (" ns", " nsec"),
    (" ms", " msec"),
    (" s", " sec"),
    (" degC", " °C"),
    (" degC", "°C"),
    (" degC", " ℃"),
    ("+-", "±"),
    ("+-", "+/-"),
    (" -", " −"),
    ("= -", "= –"),
    ("V1 - SUB", "V1 – SUB"),
    ("e-6", "e−6"),
    (">=", "≥"),
    ("<=", "≤"),
    ("*", "×"),
    ('"Température"', "“Température”"),
    ('"Température"', "„Température“"),
    ("MHz", "Mhz"),
    ("MHz", "mhz"),
    ("MHz", "MHZ"),
    (" us", " uS"),
    (" V;", " v;"),
    (" ns", " NS"),
]
WINDOWS = (
    CLEAN.replace(" us", " µs").replace(" degC", " °C").replace("+-", "±").replace("\n", "\r\n")
)
ENCODINGS = {
    "UTF-8 with a mark": WINDOWS.encode("utf-8-sig"),
    "UTF-16LE with a mark": ("\ufeff" + WINDOWS).encode("utf-16-le"),
    "UTF-16BE with a mark": ("\ufeff" + WINDOWS).encode("utf-16-be"),
    "UTF-16LE": WINDOWS.encode("utf-16-le"),
    "UTF-16BE": WINDOWS.encode("utf-16-be"),
    "UTF-32": WINDOWS.encode("utf-32"),
    "Windows-1252": WINDOWS.replace('"Température"', "“Température”").encode("cp1252"),
    "no final newline": CLEAN.rstrip().encode(),
    "a final comment with no newline": CLEAN.encode() + b"// end",
}


class Same(Described):
    def check(self, data, name="d.ccd"):
        (self.dir / name).write_bytes(data)
        report = self.json("report", name)
        rules = {rule["name"]: rule for rule in self.mode(report)["rules"]}
        self.assertEqual(self.mode(report)["ticks"], 200 + 50 + 100_000 + 200_000_000)
        self.assertEqual((rules["heat"]["min"], rules["heat"]["remark"]), (-25, "Température"))
        self.assertEqual((rules["gate"]["min"], rules["gate"]["max"]), (-8.25, 2.25))
        self.assertEqual((rules["pulse"]["min"], rules["pulse"]["margin"]), (2e-6, 0))

    def test_spellings(self):
        for clean, typed in SPELLINGS:
            with self.subTest(typed):
                self.assertIn(clean, CLEAN)
                self.check(CLEAN.replace(clean, typed).encode())

    def test_encodings(self):
        for name, data in ENCODINGS.items():
            with self.subTest(name):
                self.check(data)

    def test_errors_keep_their_place(self):
        text = "// é\r\nconst t = 1 µs + typo;\r\ndevice d;"
        for encoding in ("utf-8-sig", "utf-16", "cp1252"):
            (self.dir / "d.ccd").write_bytes(text.encode(encoding))
            error = self.json("check", "d.ccd", status=1)["diagnostics"][0]
            self.assertEqual((error["line"], error["column"]), (2, 18), encoding)

    def test_accents_and_spaces_in_paths(self):
        self.write("caméra à/capteur é.ccd", CLEAN)
        self.check('include "capteur é.ccd";'.encode("cp1252"), "caméra à/ma caméra.ccd")

    def test_any_locale(self):
        self.write("d.ccd", WINDOWS)
        outputs = {
            self.ccdtc("report", "d.ccd", env={"LC_ALL": locale}).stdout
            for locale in ("C", "C.UTF-8", "de_DE.UTF-8", "tr_TR.ISO-8859-9")
        }
        self.assertEqual(len(outputs), 1)

    def test_a_define(self):
        self.assertEqual(self.mode(self.report(CLEAN, "-D", "t=3\u00a0µs"))["ticks"], 200_100_350)


class Ambiguous(Described):
    def test_each_names_its_cause(self):
        cases = {
            "const t = 2@,5 us;": "decimal comma",
            "const t = 1 us in @0,5 us ..;": "decimal comma",
            "const t = @min(2,5 us, 3 us);": "decimal comma",
            "wave w(t) { wait t; } mode x { @w(2,5 us); }": "decimal comma",
            "const n = @1,000;": "thousands",
            "limit l: count(rise(A), rise(B)) in @3,100 ..;": "thousands",
            "const v = 1 V in 0 V @– 5 V;": "a range, or a subtraction",
            "const f = 1 @mHz;": "millihertz or megahertz",
            "mode x { wait @20; }": "a plain number",
            "signal @φV1;": "cannot contain 'φ'",
            "const @tφHS = 1 us;": "cannot contain 'φ'",
            "bias v = -4 V in @-2.5 V .. -4 V;": "above its maximum",
            "signal @a;": "differs only in case",
        }
        for text, cause in cases.items():
            with self.subTest(text):
                self.assertError(HEAD + text + MODE, cause)

    def test_help_lines(self):
        cases = {
            "mode x { a = high; wait 1 tick; }": "did you mean 'A'? They differ only in case",
            "const tφHS = 1 us;": "write 'tphiHS'",
            "const n = 3\u2009600;": "group its digits with '_'",
            "mode x { wait 20; }": "as in '20 ns'",
        }
        for text, advice in cases.items():
            done = self.ccdtc("check", self.write("d.ccd", HEAD + text + MODE), status=1)
            self.assertIn(advice, done.stderr)

    def test_lists_without_spaces_are_still_lists(self):
        text = "const n = 2 in 1,2,4,3100..; mode m { repeat max(n,1,3) { wait 1 tick; } }"
        self.assertEqual(self.ticks(text), [3])
