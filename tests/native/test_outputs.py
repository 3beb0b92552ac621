"""The native command, which PNT names, as a process. Whatever ends it, an output file is the old one or the new one, whole."""

import contextlib
import os
import resource
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import numpy as np
from files import is_writing

OLD = b"an earlier result"


class Outputs(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.output = self.folder / "x.npy"
        self.output.write_bytes(OLD)

    def start(self, line, **options):
        process = subprocess.Popen([os.environ["PNT"], *line.split()], cwd=self.folder, stderr=subprocess.PIPE, text=True, **options)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def test_ctrl_c_writes_the_current_iterate(self):
        np.save(self.folder / "b.npy", np.random.default_rng(0).standard_normal((400, 400)))
        flags = "--prior exponential:l=30 --noise-std 1e-4 --mu 1e-6 --tol 1e-12 --max-iter 1000000 --memory 200M"
        line = f"deblur b.npy --psf gaussian:sigma=2 {flags} -o x.npy -q"
        process = self.start(line, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        while sum(map(int, Path(f"/proc/{process.pid}/stat").read_text().split()[13:15])) < 2 * os.sysconf("SC_CLK_TCK"):
            self.assertIsNone(process.poll())
            time.sleep(0.02)

        process.send_signal(signal.SIGINT)

        self.assertEqual(process.wait(60), 130)
        self.assertEqual(np.isfinite(np.load(self.output)).sum(), 400 * 400)

    def test_threads_1_starts_no_worker(self):
        np.save(self.folder / "b.npy", np.random.default_rng(0).standard_normal((200, 200)))
        for count in (1, 3):
            process = self.start(f"deblur b.npy --psf gaussian:sigma=1 --noise-std 0.9 --max-iter 300 --threads {count} -q")
            workers = set()
            while process.poll() is None:
                with contextlib.suppress(OSError):
                    workers |= {path for path in Path(f"/proc/{process.pid}/task").glob("*/comm") if path.read_text() == "Pnt worker\n"}
            self.assertEqual(len(workers), count - 1)

    def test_a_write_that_runs_out_of_room_keeps_the_old_file(self):
        def limit_files():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

        np.save(self.folder / "b.npy", np.random.default_rng(0).random((400, 400)))
        for name in ("x.npy", "x.tif", "x.png", "x.csv", "x.mat", "x.fits"):
            self.output = self.output.rename(self.folder / name)

            process = self.start(f"convert b.npy {name}", preexec_fn=limit_files, stdout=subprocess.DEVNULL)

            self.assertRegex(process.stderr.read(), rf"^pnt: {name}: .*(room|space).*\n$")
            self.assertEqual((process.wait(), self.output.read_bytes()), (2, OLD))
            self.assertEqual(sorted(path.name for path in self.folder.iterdir()), ["b.npy", name])

    def test_a_process_that_is_killed_while_it_writes_keeps_the_old_file(self):
        self.output = self.output.rename(self.folder / "x.csv")
        np.save(self.folder / "b.npy", np.random.default_rng(0).standard_normal((2500, 2500)))
        process = self.start("convert b.npy x.csv", stdout=subprocess.DEVNULL)
        while not is_writing(process.pid):
            self.assertIsNone(process.poll())

        process.kill()

        self.assertEqual((process.wait(), self.output.read_bytes()), (-signal.SIGKILL, OLD))
