"""What the tests of file formats share: the native executable in a scratch folder, and some arrays."""
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

PNT = str(Path(os.environ.get("PNT", "artifacts/native/pnt")).resolve())
RANDOM = np.random.default_rng(0)
STACK = 200 * RANDOM.random((5, 37, 41))
COLOR = RANDOM.integers(0, 256, (20, 30, 3), dtype="u1")


def pnt(*arguments):
    return subprocess.run([PNT, *arguments], capture_output=True, text=True, errors="replace", timeout=60)


def tool(line):
    subprocess.run(line.split(), check=True, capture_output=True)


def is_writing(pid):
    """Whether a process has put a megabyte into an output that has no name yet, or a temporary one."""
    try:
        files = [path for path in Path(f"/proc/{pid}/fd").iterdir() if re.search(r"/#\d+ |/\.pnt-", os.readlink(path))]
        return any(path.stat().st_size > 10**6 for path in files)
    except OSError:
        return False


class FileTest(unittest.TestCase):
    def setUp(self):
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.enterContext(tempfile.TemporaryDirectory()))

    def succeeds(self, line):
        """Returns the notes and warnings."""
        run = pnt(*line.split())
        self.assertEqual(run.returncode, 0, run.stderr)
        return run.stderr

    def reads(self, source, expected, tolerance=0):
        said = self.succeeds(f"convert {source} out.npy")
        values = np.load("out.npy")
        self.assertEqual(values.shape, np.shape(expected), source)
        np.testing.assert_allclose(values, np.asarray(expected, float), rtol=0, atol=tolerance, err_msg=source)
        return said

    def refuses(self, source, cause):
        run = pnt("convert", source)
        self.assertEqual(run.returncode, 2, run.stderr)
        self.assertIn(cause, run.stderr)
