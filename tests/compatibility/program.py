"""Runs one ccdtc, the released one or today's, and the outside tools, in a scratch folder."""

import os
import subprocess
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
FROZEN = HERE / "released"


class Program:
    def __init__(self, path, folder):
        self.path = Path(path).resolve()
        self.folder = Path(folder)

    def tool(self, *command, statuses=(0,), stdin=""):
        command = [str(word) for word in command]
        done = subprocess.run(
            command,
            cwd=self.folder,
            env={**os.environ, "XDG_CACHE_HOME": str(self.folder / "cache")},
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            timeout=600,
        )
        if done.returncode not in statuses:
            problem = f"{' '.join(command)} ended with status {done.returncode}"
            raise AssertionError(f"{problem}:\n{done.stderr}{done.stdout[:2000]}")
        return done

    def run(self, *arguments, statuses=(0,)):
        return self.tool(self.path, *arguments, statuses=statuses)

    def build(self, description, *options):
        """Builds a description into a new folder, and returns the folder."""
        output = Path(tempfile.mkdtemp(dir=self.folder))
        self.run("build", description, *options, "-o", output)
        return output


def defines(settings):
    """Turns "rows=4 columns=8" into -D options."""
    return [word for setting in settings.split() for word in ("-D", setting)]
