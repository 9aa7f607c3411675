"""The command line itself."""

import re
import textwrap

from harness import SOURCE, Case

SMALL = """
    device d; tick 100 MHz;
    signal A;
    param n = 2 in 1 .. 4;
    const high_time = 30 ns;
    wave pulse {
        A = high; wait high_time;
        A = low; wait 20 ns;
    }
    mode m {
        repeat n { pulse; }
        pulse;
    }
    limit wide: width(A) >= 20 ns;
"""


class Usage(Case):
    def test_wrong_usage_exits_2_and_says_why(self):
        cases = {
            (): "Usage:",
            ("chekc",): "did you mean 'check'?",
            ("check",): "needs a description",
            ("check", "a", "b"): "one argument too many",
            ("check", "missing.ccd"): "no file or shipped sensor",
            ("check", "./missing.ccd"): "No such file",
            ("check", "."): "Is a directory",
            ("check", "kaf-6320le"): "did you mean 'kaf-6302le'?",
            ("check", "kaf-6302le", "--cornres"): "did you mean '--corners'?",
            ("check", "kaf-6302le", "-x"): "no option '-x'",
            ("check", "kaf-6302le", "--mode"): "needs NAME",
            ("check", "kaf-6302le", "--corners=1"): "takes no value",
            ("check", "kaf-6302le", "--mode", "fats"): "did you mean 'fast'?",
            ("check", "kaf-6302le", "--format", "xml"): "takes text|json",
            ("check", "kaf-6302le", "-D", "tV"): "<command line>:1:3",
            ("check", "kaf-6302le", "--dump", "ast"): "--dump takes tree|fsm",
            ("check", "kaf-6302le", "--dump", "tree", "--format", "json"): "cannot be combined",
            ("build", "kaf-6302le"): "build needs a folder to write to",
            ("bitstream", "kaf-6302le"): "bitstream needs a folder to write to",
            ("check", "kaf-6302le", "-Wall"): "-W takes",
            ("check", "kaf-6302le", "-Wno-such"): "no warning 'such'",
        }
        for args, message in cases.items():
            with self.subTest(args):
                done = self.ccdtc(*args, status=2)
                self.assertIn(message, done.stderr)
                self.assertEqual(done.stdout, "")

    def test_options_may_come_before_the_file(self):
        self.assertTrue(self.json("check", "-D", "tV=15us", "kaf-6302le")["ok"])

    def test_a_file_hides_a_sensor_of_its_name(self):
        self.write("kaf-6302le", "device mine;")
        self.assertEqual(self.json("report", "kaf-6302le")["device"], "mine")

    def test_version(self):
        version = self.ccdtc("--version").stdout.split()[1]
        self.assertIn(f"AC_INIT([ccdtc], [{version}]", (SOURCE / "configure.ac").read_text())

    def test_each_command_has_help_with_an_example(self):
        listing = self.ccdtc("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
        names = [line.split()[0] for line in listing.splitlines()]
        self.assertIn("check", names)
        for name in names:
            self.assertIn(f"Example:\n  ccdtc {name}", self.ccdtc(name, "--help").stdout)

    def test_help_is_in_sentences_that_fit_a_terminal(self):
        overview = self.ccdtc("--help").stdout
        pages = [self.ccdtc(name, "-h").stdout for name in re.findall(r"(?m)^  (\w+)", overview)]
        pages.append(self.ccdtc("help", "warnings").stdout)
        for page in [overview, *pages]:
            self.assertLessEqual(max(map(len, page.splitlines())), 80, page)
        for page in pages:
            explanations = re.findall(r"(?m)(?:^ {10}.*\n)+", page)
            self.assertTrue(explanations, page)
            for explanation in explanations:
                self.assertRegex(explanation, r"(?s)\A +[A-Z].*\.\n\Z")

    def test_the_manual_and_the_help_name_the_same_warnings(self):
        listed = re.findall(r"(?m)^  ([a-z-]+)$", self.ccdtc("help", "warnings").stdout)
        self.assertIn("off-grid", listed)
        page = (SOURCE / "docs/language.md").read_text(encoding="utf-8")
        section = page.split("\n## Warnings\n")[1].split("\n## ")[0]
        first_column = " ".join(re.findall(r"(?m)^\|([^|]*)\|", section))
        self.assertCountEqual(re.findall(r"`([a-z-]+)`", first_column), listed)
        self.ccdtc("check", "kaf-6302le", *(f"-Wno-{name}" for name in listed))

    def test_flags_may_be_abbreviated(self):
        self.write("d.ccd", SMALL)
        for flag in "--d", "--de", "--define":
            done = self.ccdtc("check", "d.ccd", flag, "high_time=10ns", status=1)
            self.assertIn("[wide]", done.stderr)
        self.assertIn("call pulse", self.ccdtc("check", "d.ccd", "--du", "tree").stdout)


class Times(Case):
    def window_from(self, time, status=0):
        self.write("d.ccd", "device d; tick 1 MHz; signal A;"
                   "mode m { A = high; wait 1.5 ms; A = low; wait 0.5 ms; }")
        done = self.ccdtc("wave", "d.ccd", f"--from={time}", "-o", "d.vcd", status=status)
        return done.stderr if status else (self.dir / "d.vcd").read_text()

    def test_one_time_may_be_written_in_several_ways(self):
        expected = self.window_from("1ms")
        for time in "1e-3s", "0.001s", "1E3us", "1_000 us", "1000ticks":
            self.assertEqual(self.window_from(time), expected, time)
        self.assertNotEqual(self.window_from("1e-4s"), expected)

    def test_a_negative_or_malformed_time_is_refused(self):
        for time in "-1ms", "-1e-3s", "-5ticks", "1e-3", "1V", "1e999999999s", "ms":
            self.assertIn("--from takes a time", self.window_from(time, status=2), time)
            self.assertFalse((self.dir / "d.vcd").exists())


class Dumps(Case):
    # At 100 MHz a pulse takes 3 + 2 = 5 ticks, and the mode takes 5 * (n + 1) for n from 1 to 4.
    TREE = textwrap.dedent(
        """\
        mode m
          sequence, 10 to 25 ticks (d.ccd:9)
            repeat n, 5 to 20 ticks (d.ccd:10)
              sequence, 5 ticks (d.ccd:10)
                call pulse, 5 ticks (d.ccd:10)
                  sequence, 5 ticks (d.ccd:5)
                    set A = high (d.ccd:6)
                    hold, 3 ticks (d.ccd:6)
                    set A = low (d.ccd:7)
                    hold, 2 ticks (d.ccd:7)
            call pulse, 5 ticks (d.ccd:11)
              sequence, 5 ticks (d.ccd:5), as above

        """
    )

    def dump(self, *args, status=0):
        """What the command prints, without the numbers of the nodes."""
        self.write("d.ccd", SMALL)
        return re.sub(r"#\d+ ", "", self.ccdtc(*args, status=status).stdout)

    def test_check_prints_the_tree_before_its_verdict(self):
        self.assertIn(self.TREE + "d: ok", self.dump("check", "d.ccd", "--dump", "tree"))
        self.assertNotIn("mode m", self.dump("check", "d.ccd"))

    def test_build_prints_the_tree_once_and_writes_its_files(self):
        printed = self.dump("build", "d.ccd", "-o", "out", "--dump", "tree", "--dump", "tree")
        self.assertEqual(printed.count(self.TREE), 1)
        self.assertTrue((self.dir / "out/d.v").exists())

    def test_the_tree_is_printed_when_a_rule_is_broken(self):
        for command in ["check"], ["build", "-o", "out"]:
            printed = self.dump(*command, "d.ccd", "-Dhigh_time=10ns", "--dump", "tree", status=1)
            self.assertIn("hold, 1 tick (d.ccd:6)", printed)
        self.assertFalse((self.dir / "out").exists())

    def test_a_description_that_cannot_be_elaborated_has_no_tree(self):
        printed = self.dump("check", "d.ccd", "-Dhigh_time=1V", "--dump", "tree", status=1)
        self.assertRegex(printed, r"\A[^\n]*FAILED[^\n]*\n\Z")

    def test_the_state_machine_has_a_state_for_each_call_of_the_pulse(self):
        printed = self.dump("check", "d.ccd", "--dump", "fsm")
        calls = re.findall(r"(?m)^\w+ +5 ticks \(50 ns\) .*from m \(d\.ccd:(\d+)\)", printed)
        self.assertEqual(calls, ["10", "11"])
        self.assertRegex(printed, r"tick 0: A = high\s+tick 3: A = low")
        self.assertNotIn(self.TREE, printed)

    def test_build_prints_the_state_machine_that_heads_its_verilog(self):
        for gear in 1, 2:
            printed = self.dump("build", "d.ccd", "-o", "out", "--gear", gear, "--dump", "fsm")
            self.assertIn("d.ccd:11", printed)
            verilog = re.sub(r"(?m)^// ?", "", (self.dir / "out/d.v").read_text())
            self.assertIn(printed.strip(), verilog)

    def test_both_forms_come_in_the_order_of_the_stages(self):
        printed = self.dump("check", "d.ccd", "--dump", "fsm", "--dump", "tree")
        self.assertTrue(printed.endswith(self.TREE + self.dump("check", "d.ccd", "--dump", "fsm")))

    def test_a_state_machine_that_cannot_be_built_is_an_error(self):
        self.write("busy.ccd", "device d; tick 1 MHz; signal busy; idle { busy = low; wait 1us; }")
        self.ccdtc("check", "busy.ccd")
        done = self.ccdtc("check", "busy.ccd", "--dump", "fsm", status=1)
        self.assertIn("port named 'busy'", done.stderr)
        self.assertIn("FAILED", done.stdout)
