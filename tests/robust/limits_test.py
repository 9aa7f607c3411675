"""Past each stated limit comes a clear refusal, within a cap on memory and processor time."""

import os
import resource
import subprocess

from harness import CCDTC, SANITIZED, Case

HEAD = "device d; tick 100 MHz; signal A;\n"
PARAM = "param n = 1 in 0 .. 4; "
TICK = "wait 1 tick;"


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60) if SANITIZED else (10, 10))
    if not SANITIZED:  # AddressSanitizer reserves terabytes of addresses
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


def numbered(pattern, count):
    return "".join(pattern.format(i=i, next=i + 1) + "\n" for i in range(count))


class Limits(Case):
    def refused(self, text, message, status=1, command=("check",)):
        if text is not None:
            self.write("d.ccd", HEAD + text)
        done = subprocess.run(
            [CCDTC, *command, "d.ccd"],
            cwd=self.dir,
            capture_output=True,
            encoding="utf-8",
            preexec_fn=cap,
            timeout=300,
        )
        self.assertEqual(done.returncode, status, done.stderr[:2000])
        self.assertIn(message, done.stderr[:20000])
        self.assertLess(len(done.stderr), 200_000)

    def test_file_size(self):
        self.refused("//" + "x" * (4 << 20), "larger than the 4 MiB", status=2)
        os.remove(self.dir / "d.ccd")
        os.symlink("/dev/zero", self.dir / "d.ccd")
        self.refused(None, "larger than the 4 MiB", status=2)

    def test_a_file_of_nothing_but_errors(self):
        self.refused("$;" * 2_000_000, "stray '$'")
        self.refused(numbered("const c{i} = x{i};", 100_000), "no value 'x0'")

    def test_includes(self):
        for i in range(40):
            self.write(f"f{i}.ccd", f'include "f{i + 1}.ccd";')
        self.refused('include "f0.ccd";', "nested at most 32 deep")
        for i in range(300):
            self.write(f"g{i}.ccd", "")
        self.refused(numbered('include "g{i}.ccd";', 300), "256 files")
        self.refused('include "d.ccd";', "cycle")
        os.mkfifo(self.dir / "pipe.ccd")
        self.refused('include "pipe.ccd";', "cannot find", status=2)

    def test_nesting(self):
        self.refused("const a = " + "(" * 50000 + "1;", "deep")
        self.refused("const a = 1" + " + 1" * 50000 + ";", "deep")
        self.refused("mode m {" + "if true {" * 300 + "}" * 301, "deep")
        self.refused("structure {" + "a {" * 300 + "}" * 301, "deep")
        self.refused(numbered("const c{i} = c{next};", 2000) + "const c2000 = 1;", "deep")
        self.refused(
            numbered("wave w{i} {{ w{next}; }}", 2000) + "wave w2000 { } mode m { w0; }", "deep"
        )

    def test_recursion(self):
        self.refused("wave w(x) { w(x + 1); w(x + 2); } mode m { w(0); }", "calls itself")

    def test_numbers(self):
        self.refused("const a = " + "9" * 200 + ";", "at most 100 digits")
        self.refused("const " + "a" * 200 + " = 1;", "at most 100 characters")
        self.refused("const a = 1e99999999999999999999;", "exponent")
        squares = numbered("const c{next} = c{i} * c{i};", 60)
        self.refused("const c0 = 3;" + squares, "1024 bits")
        self.refused("const c0 = 1 V;" + squares, "power")

    def test_tick_counts(self):
        self.refused("mode m { wait 1e30 s; }", "2^60")
        self.refused(f"mode m {{ repeat 1e12 {{ repeat 1e12 {{ {TICK} }} }} }}", "2^60")
        self.refused(PARAM + f"mode m {{ repeat n * 1e18 {{ {TICK} }} }}", "2^60")
        self.refused("param n = 1 in 0 .. 1e19;", "2^60")
        doubling = numbered("wave w{i} {{ w{next}; w{next}; }}", 70)
        self.refused(doubling + f"wave w70 {{ {TICK} }} mode m {{ w0; }}", "2^60")

    def test_counts_of_declarations(self):
        self.refused(numbered("signal s{i};", 300), "at most 256 pins")
        self.refused(numbered("param p{i} = 0 in 0 .. 1;", 70), "at most 64 params")
        self.refused(numbered("input i{i};", 70), "at most 64 inputs")
        self.refused(numbered("mode m{i} {{ }}", 1100), "at most 1024 modes")
        self.refused(numbered("measure r{i}: width(A);", 5000), "at most 4096 rules")
        self.refused(numbered("const c{i} = 1;", 20000), "at most 16384 values")

    def test_modes_times_rules(self):
        modes = numbered(
            "mode m{i} {{ set t = {next} ns; A = high; wait t; A = low; wait t; }}", 1000
        )
        self.refused(
            "const t = 1 ns;" + modes + numbered("limit r{i}: width(A) >= t;", 4000), "times"
        )

    def test_expansion(self):
        waves = numbered("wave w{i}(x) {{ w{next}(2 * x); w{next}(2 * x + 1); }}", 40)
        self.refused(waves + f"wave w40(x) {{ {TICK} }} mode m {{ w0(1); }}", "expand to more than")
        sums = numbered("wave w{i}(x) {{ w{next}(min(x, 2) + max(x, 2) - 2); }}", 40)
        self.refused(
            PARAM + sums + f"wave w40(x) {{ {TICK} }} mode m {{ w0(n); }}", "terms that depend on"
        )
        self.refused("measure r: " + " + ".join(["[1, 2, 3]"] * 30) + ";", "more than 256 measures")

    def test_hardware_that_would_be_absurd(self):
        doubling = numbered("wave w{i} {{ w{next}; A = high; wait 1 tick; w{next}; }}", 45)
        self.write("d.ccd", HEAD + doubling + f"wave w45 {{ A = low; {TICK} }} mode m {{ w0; }}")
        done = subprocess.run(
            [CCDTC, "build", "d.ccd", "-o", "out"],
            cwd=self.dir,
            capture_output=True,
            encoding="utf-8",
            preexec_fn=cap,
        )
        self.assertIn(done.returncode, (0, 1), done.stderr)
        self.assertEqual((self.dir / "out").exists(), done.returncode == 0)
