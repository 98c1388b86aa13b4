"""What the checks share: the installed binary, run in an empty folder."""

import json
import os
import pathlib
import subprocess
import tempfile
import unittest

ENGINE = os.environ["CHESSBYTE"]
ROOT = pathlib.Path(__file__).resolve().parents[2]
# Other people's files, which are not a part of the project. Their checks run only if they are there.
SHARED = ROOT.parent / "shared"
needs_shared = unittest.skipUnless(SHARED.is_dir(), "no reference material")


class Check(unittest.TestCase):
    def setUp(self):
        self.folder = pathlib.Path(self.enterContext(tempfile.TemporaryDirectory()))

    def execute(self, *command, status=0):
        run = subprocess.run(list(map(str, command)), cwd=self.folder, capture_output=True, text=True, timeout=600)
        self.assertEqual(run.returncode, status, run.stdout + run.stderr)
        return run

    def text(self, *arguments):
        return self.execute(ENGINE, *arguments).stdout

    def json(self, *arguments):
        return json.loads(self.text(*arguments, "--json"))
