"""Each command that writes files, when the disk, the folder, the user or a tool lets it down."""

import os
import resource
import shutil
import signal
import subprocess
import time

from harness import CACHE, CCDTC, SOURCE, Case

SMALL = ["-Drows=4", "-Dcolumns=8", "-Dexposure_ms=0"]
CAMERA = """
    include "kaf-6302le.ccd";
    board { part = hx1k; package = tq144; oscillator = 12 MHz; fix run, trigger = 1;
            place clk, mode, V1, V2, H1, H2, R = 21, 1, 112, 113, 114, 115, 116; }
"""
NOBODY = 65534

# Each writes into the folder "my out", and gives this status when nothing goes wrong.
WRITERS = [
    (["build", "-o", "my out", "--bus", "apb", "--depfile", "my out/a.d"], 0),
    (["report", "-o", "my out/a b.html", "--format", "html"], 0),
    (["check", "-DtV=5us", "--svg", "my out"], 1),
    (["wave", "-o", "my out/a b.svg"], 0),
    (["wave", "-o", "my out/a b.vcd"], 0),
    (["image", "--mode", "fast", "-o", "my out/a b.fits"], 0),
    (["image", "--mode", "fast", "-o", "my out/a b.png"], 0),
    (["verify", "my run.vcd", "--mode", "nominal", "--junit", "my out/a b.xml"], 0),
]


def is_running(pid):
    try:
        with open(f"/proc/{pid}/stat") as stat:
            return stat.read().rsplit(") ", 1)[1][0] != "Z"
    except OSError:
        return False


class Faults(Case):
    def setUp(self):
        super().setUp()
        self.program = CCDTC
        self.write("my cam.ccd", CAMERA)
        for folder in ("my out", "my tmp", "tools"):
            (self.dir / folder).mkdir()
        self.ccdtc("wave", "my cam.ccd", *SMALL, "-o", "my run.vcd")

    def start(self, words, **options):
        env = {
            **os.environ,
            "TMPDIR": str(self.dir / "my tmp"),
            "XDG_CACHE_HOME": CACHE,
            "PATH": f"{self.dir / 'tools'}{os.pathsep}{os.environ['PATH']}",
        }
        return subprocess.Popen(
            [self.program, words[0], "my cam.ccd", *words[1:], *SMALL],
            cwd=self.dir,
            env=env,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **options,
        )

    def finish(self, words, status, **options):
        child = self.start(words, **options)
        stderr = child.communicate()[1]
        self.assertEqual(child.returncode, status, stderr)
        return stderr

    def files(self):
        return {path: path.read_bytes() for path in self.dir.glob("my */**/*") if path.is_file()}

    def write_old_outputs(self):
        for words, status in WRITERS:
            self.finish(words, status)
        for path in self.files():
            path.write_text("old")
        self.assertGreater(len(self.files()), len(WRITERS))
        self.assertEqual(list((self.dir / "my tmp").iterdir()), [])
        return self.files()

    def test_a_full_disk(self):
        before = self.write_old_outputs()
        for words, _ in WRITERS:
            with self.subTest(words):
                full = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40, 40))
                self.assertIn("cannot write", self.finish(words, 2, preexec_fn=full))
                self.assertEqual(self.files(), before)

    def test_a_read_only_folder(self):
        before = self.write_old_outputs()
        options = {}
        if os.geteuid() == 0:  # root may write anywhere, and another user may not reach the build
            options = {"user": NOBODY, "group": NOBODY}
            self.program = shutil.copy(CCDTC, self.dir / "tools")
            shutil.copytree(SOURCE / "sensors", self.dir / "tools/sensors")
            self.dir.chmod(0o755)
        (self.dir / "my tmp").chmod(0o777)
        (self.dir / "my out").chmod(0o555)
        self.addCleanup((self.dir / "my out").chmod, 0o755)
        for words, _ in WRITERS:
            with self.subTest(words):
                self.assertIn("Permission denied", self.finish(words, 2, **options))
                self.assertEqual(self.files(), before)

    def test_a_full_standard_output(self):
        with open("/dev/full", "w") as full:
            done = subprocess.run(
                [CCDTC, "report", "kaf-6302le"], stdout=full, stderr=subprocess.PIPE, text=True
            )
        self.assertEqual(done.returncode, 2)
        self.assertIn("standard output", done.stderr)

    def tool(self, name, script):
        self.write(f"tools/{name}", f"#!/bin/sh\n{script}\n")
        (self.dir / "tools" / name).chmod(0o755)

    def test_a_tool_that_fails_or_writes_nothing(self):
        self.write("my out/kaf_6302le.bin", "old")
        before = self.files()
        self.tool("yosys", "echo // >netlist.v")
        cases = {
            "echo lost its way; exit 3": "lost its way",
            "kill -SEGV $$": "could not place and route",
            "true": "no timing",
        }
        for script, message in cases.items():
            with self.subTest(script):
                self.tool("nextpnr-ice40", script)
                self.assertIn(message, self.finish(["bitstream", "-o", "my out"], 2))
                self.assertEqual(self.files(), before)
                self.assertEqual(list((self.dir / "my tmp").iterdir()), [])

    def wait_for(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.02)

    def interrupt(self, words, has_begun):
        child = self.start(words, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.wait_for(has_begun)
        child.send_signal(signal.SIGINT)
        child.communicate()
        self.assertEqual(child.returncode, -signal.SIGINT)
        self.assertEqual(list((self.dir / "my tmp").iterdir()), [])

    def test_ctrl_c_stops_a_tool_and_its_children(self):
        mark = self.dir / "tools/pid"
        self.tool("yosys", f"sleep 300 & echo $! >'{mark}.new'; mv '{mark}.new' '{mark}'; wait")
        self.interrupt(["bitstream", "-o", "my out"], mark.exists)
        self.wait_for(lambda: not is_running(int(mark.read_text())))
        self.assertEqual(self.files(), {})

    def test_ctrl_c_in_the_middle_of_a_file(self):
        self.write("my out/long.vcd", "old")
        self.write("my cam.ccd", CAMERA + "override mode nominal { repeat 400_000_000 { pixel; } }")
        self.interrupt(
            ["wave", "--max-changes", "100000000000", "-o", "my out/long.vcd"],
            lambda: len(os.listdir(self.dir / "my out")) > 1,
        )
        self.assertEqual(self.files(), {self.dir / "my out/long.vcd": b"old"})
