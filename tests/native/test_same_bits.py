"""The command, Python and C take one course, and so give the same bits. PNT names the command, and PYTHONPATH must find the module."""

import json
import os
import subprocess
import tempfile
import unittest
import warnings
from pathlib import Path

import numpy as np
import pnt
from PIL import Image
from scipy import ndimage

LIBRARY = Path(pnt.__file__).parent
RANDOM = np.random.default_rng(0)
ROWS, COLUMNS = np.indices((36, 40))
SCENE = 40 + 150 * (np.hypot(ROWS - 15, COLUMNS - 22) < 9) + 40 * np.sin(COLUMNS / 3)
MOTION = "motion:length=5,angle=30"
PSF = np.array([[0, 1, 3, 0], [1, 4, 6, 2], [0, 2, 1, 1.5]])


def blurred(scene):
    return ndimage.gaussian_filter(scene, 1) + 2 * RANDOM.standard_normal(scene.shape)


def sinogram(center):
    angles, offsets = np.radians(np.arange(45) * 4)[:, None], np.arange(40) - center
    discs = [(5, 3, 7, 1), (-6, -2, 4, 2)]
    chords = sum(2 * d * np.sqrt(np.maximum(0, r**2 - (offsets - x * np.cos(angles) - y * np.sin(angles)) ** 2)) for x, y, r, d in discs)
    return chords + 0.3 * RANDOM.standard_normal(chords.shape)


GREY = blurred(SCENE)
COLOUR = np.dstack([blurred(share * SCENE) for share in (1, 0.7, 0.4)]).clip(0, 255).astype(np.uint8)
SINOGRAM = sinogram(18.3)
COUNTS = RANDOM.poisson(3000 * np.exp(-np.stack([sinogram(19.5) * share for share in (0.02, 0.03, 0.04)], 1))).astype(np.uint16) + 50


class SameBits(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        flags = ["-std=c11", "-Wall", "-Wextra", "-Werror", f"-I{LIBRARY}", f"-L{LIBRARY}", "-lpnt", f"-Wl,-rpath,{LIBRARY}"]
        subprocess.run(["clang", Path(__file__).with_name("invert.c"), *flags, "-o", cls.folder / "invert"], check=True)

    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", pnt.InversionWarning)

    def command(self, *words, **flags):
        """Each keyword becomes the flag of the same name, with an array as a file."""
        line = [os.environ["PNT"], *words, "-o", "x.npy", "--json"]
        for name, value in flags.items():
            line.append("--" + name.replace("_", "-"))
            if isinstance(value, np.ndarray):
                line.append(self.saved(name, value))
            elif value is not True:
                line.append(",".join(map(str, value)) if isinstance(value, tuple) else str(value))
        run = subprocess.run(line, cwd=self.folder, capture_output=True, text=True)
        self.assertIn(run.returncode, (0, 3), run.stderr)
        return np.load(self.folder / "x.npy"), json.loads(run.stdout)

    def saved(self, name, array):
        np.save(self.folder / f"{name}.npy", array)
        return f"{name}.npy"

    def assert_same(self, result, x, told):
        self.assertEqual((result.x.shape, result.x.tobytes()), (x.shape, x.tobytes()))
        self.assertEqual(
            (result.status, result.rule, result.method, result.lam, result.iterations, result.psf_error, result.center),
            tuple(told.get(key) for key in ("status", "rule", "method", "lambda", "iterations", "psf_error", "center")),
        )
        self.assertEqual([frame.noise_std for frame in result.frames], [frame["noise_std"] for frame in told.get("frames", [told])])
        self.assertEqual(result.relative_error, told["relative_error"])

    def assert_same_in_c(self, job, data, x):
        line = [self.folder / "invert", job, *map(str, data.shape)]
        self.assertEqual(subprocess.run(line, input=data.astype(float).tobytes(), check=True, stdout=subprocess.PIPE).stdout, x.tobytes())

    def test_a_colour_picture(self):
        Image.fromarray(COLOUR).save(self.folder / "photo.png")
        x, told = self.command("deblur", "photo.png", psf=MOTION)
        self.assert_same(pnt.deblur(COLOUR, MOTION), x, told)
        self.assert_same_in_c("colour", COLOUR, x)

    def test_the_discrepancy_rule_with_no_noise(self):
        x, told = self.command("deblur", self.saved("b", GREY), psf=MOTION, rule="discrepancy")
        self.assertEqual((told["rule"], told["noise_estimated"]), ("discrepancy", True))
        self.assert_same(pnt.deblur(GREY, MOTION, rule="discrepancy"), x, told)
        self.assert_same_in_c("discrepancy", GREY, x)

    def test_a_scan_whose_centre_is_found(self):
        x, told = self.command("tomo", self.saved("b", SINOGRAM), angles="0:180", center="auto")
        self.assertAlmostEqual(told["center"], 18.3, delta=0.3)
        self.assert_same(pnt.tomo(SINOGRAM, np.arange(45) * 4, center="auto"), x, told)
        self.assert_same_in_c("tomo", SINOGRAM, x)

    def test_a_cone(self):
        flags = dict(geometry="cone", source_origin=900, source_detector=900, flat="auto", center="auto")
        x, told = self.command("tomo", self.saved("b", COUNTS), angles="0:180", **flags)
        self.assert_same(pnt.tomo(COUNTS, "0:180", **flags), x, told)
        self.assert_same_in_c("cone", COUNTS, x)

    def test_the_flags_of_deblur(self):
        stack = np.stack([GREY, np.where(ROWS == 7, np.nan, blurred(SCENE))])
        cases = [
            (GREY, dict(psf=PSF, psf_center=(1, 1), flip_psf=True, boundary="reflect", noise_level=0.04, tau=1.1, tol=1e-3, threads=1)),
            (GREY, dict(psf=PSF, noise_std=2 + ROWS / 40, mask=COLUMNS != 9, prior="matern:nu=1.5", prior_mean="auto", rule="evidence")),
            (GREY, dict(psf=MOTION, prior="exponential:l=2x8", spacing=(2, 1), prior_mean=SCENE, mu=0.01, psf_error=0.05, seed=4)),
            (GREY, dict(psf=MOTION, method="pnt-md", k0=5, lambda0=2, max_iter=30, truth=SCENE)),
            (np.tile(GREY, (2, 2)), dict(psf=MOTION, prior="smooth")),
            (np.tile(GREY, (2, 2)), dict(psf=MOTION, preconditioner="none")),
            (GREY, dict(psf=MOTION, prior="tv", bounds="30:200", outliers="on", background=5, tol=1e-2)),
            (GREY, dict(psf="moffat:fwhm=2", prior="roughness", noise="poisson:gain=0.05", background=ROWS / 9.0)),
            (np.tile(GREY, (2, 2)), dict(psf="defocus", bounds="none", outliers="off")),
            (GREY, dict(psf=MOTION, method="pnt-adaptive")),
            (GREY, dict(psf=PSF, raw_psf=True, psf_scale=(1, 0.8), bad_pixels=COLUMNS == 9, noise_level="4%", prior="exponential:l=3")),
            (COLOUR, dict(psf=np.dstack([PSF, PSF**2, PSF + 1]), axes="YXC", prior="exponential:l=3")),
            (stack, dict(psf="gaussian:sigma=1", psf_error=0, memory="1G")),
            (GREY[15], dict(psf="gaussian:sigma=1", noise_cov=4 * 0.3 ** abs(COLUMNS[0] - COLUMNS[0, :, None]))),
        ]
        for image, flags in cases:
            with self.subTest(list(flags)):
                self.assert_same(pnt.deblur(image, **flags), *self.command("deblur", self.saved("b", image), **flags))

    def test_what_the_default_picked(self):
        image = np.tile(GREY, (2, 2))
        image[20, 30] = 9000
        _, told = self.command("deblur", self.saved("b", image), psf="defocus", bounds="0:")
        result = pnt.deblur(image, "defocus", bounds=(0, None), outliers=True, residual=True)
        self.assertEqual((result.prior, result.noise, result.psf), (told["prior"], told["noise"], told["psf"]))
        self.assertEqual((result.prior, result.kernel.kind, result.bounds), ("patches", "matern", (0, np.inf)))
        self.assertEqual((result.frames[0].set_aside_count, result.set_aside[20, 30]), (told["set_aside"], True))
        self.assertEqual(pnt.solve(pnt.Blur(PSF), image, max_iter=5).frames[0].set_aside_count, 0)

    def test_the_flags_of_tomo(self):
        fields = dict(flat=np.full((2, 3, 40), 3050), dark=np.full((3, 40), 50))
        cases = [
            (COUNTS, dict(angles="0:180", slices="1:", stack="projections", **fields)),
            (SINOGRAM.T, dict(angles=np.arange(45) * np.pi / 45, radians=True, clockwise=True, transpose=True, center=18.3, size=30)),
            (SINOGRAM, dict(angles="0:180", geometry="fan", source_origin=900, source_detector=1000, detector_pitch=2, pixel_size=3)),
            (COUNTS.swapaxes(1, 2), dict(angles="0:180:4", axis="horizontal", flat=3050, dark=50, rings="on", method="fbp")),
            (COUNTS, dict(angles="0:180", geometry="cone", source_origin=90, source_detector=99, center_row=0.5, flat=3050, prior="edges")),
            (SINOGRAM, dict(angles="0:180", prior="smooth")),
            (SINOGRAM, dict(angles="0:360", geometry="spherical", prior="identity", mu=1, noise_std=1)),
        ]
        for data, flags in cases:
            with self.subTest(list(flags)):
                self.assert_same(pnt.tomo(data, **flags), *self.command("tomo", self.saved("b", data), **flags))

    def test_a_matrix_with_error_bars_and_samples(self):
        matrix = np.exp(-0.5 * ((np.linspace(0, 59, 80)[:, None] - np.arange(60)) / 3) ** 2)
        data = matrix @ np.sin(np.arange(60) / 7) + 0.05 * np.random.default_rng(1).standard_normal(80)
        flags = dict(grid=(6, 10), order="F", spacing=(2, 1), samples=4)
        x, told = self.command("solve", "--std-out", "s.npy", "--samples-out", "k.npy", matrix=matrix, data=data, **flags)
        result = pnt.solve(matrix, data, std=True, **flags)
        self.assert_same(result, x, told)
        self.assertEqual(result.prior, told["prior"])
        np.testing.assert_array_equal(result.std, np.load(self.folder / "s.npy"))
        np.testing.assert_array_equal(result.samples, np.load(self.folder / "k.npy"))

    def test_every_flag_is_a_keyword(self):
        files = {"output", "std_out", "samples_out", "report", "json", "quiet", "help", "psf", "angles", "matrix", "data"}
        for function in (pnt.deblur, pnt.tomo, pnt.solve):
            text = subprocess.run([os.environ["PNT"], function.__name__, "--help"], check=True, capture_output=True, text=True).stdout
            flags = {word[2:].replace("-", "_") for line in text.splitlines() for word in line.split()[:2] if word.startswith("--")}
            keywords = {*function.__kwdefaults__, *pnt._flags.Flags.__annotations__}
            self.assertGreater(len(flags), 25)
            self.assertEqual(flags - files - keywords, set())
