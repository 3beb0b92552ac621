"""Scans as scanners save them, and stacks that stream. PNT names the command."""

import json
import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import h5py
import numpy as np
import tifffile
from files import is_writing

ANGLES = np.arange(30) * 6.0


def counts(slices, detectors=32, angles=ANGLES):
    """A disc that moves from slice to slice, as [angle, slice, detector], over a dark level of 100."""
    turn, height = np.radians(angles)[:, None, None], np.linspace(-1, 1, slices)[:, None]
    offsets = np.linspace(-1, 1, detectors) - 0.2 * height * np.cos(turn) - 0.25 * np.sin(turn)
    means = 5000 * np.exp(-2 * np.sqrt(np.maximum(0, 0.25 - offsets**2)))
    return (100 + np.random.default_rng(0).poisson(means)).astype(np.uint16)


VIEWS = counts(5)
FLATS, DARKS = np.full((3, 5, 32), 5100, np.uint16), np.full((2, 5, 32), 100, np.uint16)
LOOSE = "--angles 0:180 --flat 5100 --dark 100"


class Scans(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "in").mkdir()
        np.save(self.folder / "views.npy", VIEWS)
        self.expected = self.solve(f"views.npy {LOOSE}")

    def run_pnt(self, line, code=0):
        run = subprocess.run([os.environ["PNT"], "tomo", *line.split()], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(run.returncode, code, run.stderr)
        return run

    def solve(self, line):
        self.run_pnt(f"{line} -o x.npy")
        return np.load(self.folder / "x.npy")

    def assert_same(self, line):
        np.testing.assert_allclose(self.solve(line), self.expected, atol=1e-5)

    def hdf5(self, name, items, **attributes):
        with h5py.File(self.folder / "in" / name, "w") as file:
            file.update(items)
            for path, values in attributes.items():
                file[f"exchange/{path}"].attrs.update(values)
        return f"in/{name}"

    def test_a_folder_and_a_pattern_are_in_natural_order(self):
        for index, view in enumerate(VIEWS):
            tifffile.imwrite(self.folder / f"in/view{index}.tif", view)
        (self.folder / "in/scan.log").write_text("exposure 1 s")
        self.assert_same(f"in {LOOSE}")
        for index, view in enumerate(FLATS):
            tifffile.imwrite(self.folder / f"in/flat{index}.tif", view)
        self.assertIn('"in/view*.tif"', self.run_pnt(f"in {LOOSE}", code=2).stderr)
        self.assert_same("in/view*.tif --angles 0:180:6 --flat in/flat?.tif --dark 100")
        self.assertIn("no file matches", self.run_pnt(f"in/other*.tif {LOOSE}", code=2).stderr)
        self.assertIn("START:STOP:STEP", self.run_pnt("in/view*.tif --angles 0:6:180", code=2).stderr)

    def test_a_horizontal_axis(self):
        np.save(self.folder / "turned.npy", VIEWS.swapaxes(1, 2))
        np.save(self.folder / "flats.npy", FLATS.swapaxes(1, 2))
        self.assert_same("turned.npy --axis horizontal --angles 0:180 --flat flats.npy --dark 100")

    def test_data_exchange(self):
        fields = {"exchange/data": VIEWS, "exchange/data_white": FLATS, "exchange/data_dark": DARKS}
        swapped = {name: values.swapaxes(0, 1) for name, values in fields.items()}
        self.assert_same(self.hdf5("default.dat", fields))
        self.assert_same(self.hdf5("radians.h5", fields | {"exchange/theta": np.radians(ANGLES)}, theta={"units": np.bytes_("radians")}))
        self.assert_same(self.hdf5("sinograms.h5", swapped, data={"axes": "y:theta:x"}))

    def test_linked_and_virtual_data(self):
        self.hdf5("halves.h5", {"first": VIEWS[:12], "second": VIEWS[12:], "all": VIEWS})
        fields = {"exchange/data_white": FLATS, "dark": DARKS, "exchange/data_dark": h5py.SoftLink("/dark")}
        self.assert_same(self.hdf5("linked.h5", fields | {"exchange/data": h5py.ExternalLink("halves.h5", "all")}))
        layout = h5py.VirtualLayout(VIEWS.shape, VIEWS.dtype)
        layout[:12] = h5py.VirtualSource("halves.h5", "first", (12, 5, 32))
        layout[12:] = h5py.VirtualSource("halves.h5", "second", (18, 5, 32))
        with h5py.File(self.folder / self.hdf5("virtual.h5", fields), "a") as file:
            file.create_virtual_dataset("exchange/data", layout)
        self.assert_same("in/virtual.h5")
        broken = self.hdf5("broken.h5", fields | {"exchange/data": h5py.ExternalLink("gone.h5", "all")})
        self.assertIn("gone.h5", self.run_pnt(broken, code=2).stderr)

    def test_nxtomo_sorts_its_frames_by_their_keys(self):
        frames = np.concatenate([DARKS, FLATS[:2], VIEWS[:10], 0 * FLATS[:1], VIEWS[10:], FLATS[2:]])
        keys = np.repeat([2, 1, 0, 3, 0, 1], [2, 2, 10, 1, 20, 1])
        angles = np.zeros(len(keys))
        angles[keys == 0] = ANGLES
        items = {"instrument/detector/image_key": keys, "instrument/detector/data": frames, "sample/rotation_angle": angles}
        self.assert_same(self.hdf5("scan.nxs", {f"entry0000/{name}": values for name, values in items.items()}))

    def test_a_stack_streams_to_each_format_as_it_is_solved_whole(self):
        np.save(self.folder / "long.npy", counts(70, detectors=96))
        for index, view in enumerate(counts(70, detectors=96)):
            tifffile.imwrite(self.folder / f"in/{index}.tif", view)
        flags = f"{LOOSE} --stack projections --tol 0.01 --slices 2:"
        whole = self.solve(f"long.npy {flags} --std-out whole.npy")
        flags += " --memory 60M --threads 2"
        told = json.loads(self.run_pnt(f"long.npy {flags} -o a.npy --std-out b.h5 --json --report r.html").stdout)
        self.run_pnt(f"in {flags} -o c.tif")
        self.run_pnt(f"long.npy {flags} -o d/")
        np.testing.assert_array_equal(np.load(self.folder / "a.npy"), whole)
        views = np.load(self.folder / "long.npy")
        for layout in (dict(rowsperstrip=7), dict(compression="zlib", tile=(16, 16)), dict(truncate=True)):
            tifffile.imwrite(self.folder / "long.tif", views, **layout)
            np.testing.assert_array_equal(self.solve(f"long.tif {flags}"), whole)
        with h5py.File(self.folder / "long.h5", "w") as file:
            virtual = h5py.VirtualLayout(views.shape, views.dtype)
            for turn in (0, 1):
                virtual[turn::2] = h5py.VirtualSource(file.create_dataset(str(turn), data=views[turn::2], chunks=(7, 5, 9)))
            file.create_virtual_dataset("views", virtual)
        np.testing.assert_array_equal(self.solve(f"long.h5:views {flags}"), whole)
        with h5py.File(self.folder / "b.h5") as file:
            np.testing.assert_array_equal(file["data"], np.load(self.folder / "whole.npy"))
        np.testing.assert_array_equal(tifffile.imread(self.folder / "c.tif"), whole.astype("f4"))
        np.testing.assert_array_equal(tifffile.imread(self.folder / "d/slice_00069.tif"), whole[-1].astype("f4"))
        self.assertEqual((len(told["frames"]), told["frames"][-1]["name"]), (68, "frame 69"))
        self.assertIn("Cut along column 48", (self.folder / "r.html").read_text())
        self.assertIn("not an empty folder", self.run_pnt(f"long.npy {flags} -o d/", code=2).stderr)
        self.assertEqual(list(self.folder.glob(".pnt*")), [])

    def test_an_output_larger_than_memory_appears_only_when_it_is_whole(self):
        np.save(self.folder / "long.npy", counts(400, angles=ANGLES[::3]))
        line = "long.npy --angles 0:180 --flat 5100 --stack projections --size 256 --memory 100M --threads 2 -o big.npy"
        process = subprocess.Popen([os.environ["PNT"], "tomo", *line.split(), "-q"], cwd=self.folder, stderr=subprocess.DEVNULL)
        while process.poll() is None and not is_writing(process.pid):
            time.sleep(0.01)
        process.send_signal(signal.SIGKILL)
        process.wait()
        self.assertFalse((self.folder / "big.npy").exists())
        self.run_pnt(line)
        self.assertEqual(np.load(self.folder / "big.npy", mmap_mode="r").shape, (400, 256, 256))
