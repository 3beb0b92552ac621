#!/usr/bin/python3
"""Measure `pnt deblur` with no settings, on crops of 8-bit photographs.

    untuned.py PATH/TO/pnt [quality|mismatch|speed ...]

quality    PSNR against scikit-image's Richardson-Lucy and unsupervised Wiener filters, under camera shake
mismatch   PSNR when the PSF that is given is not quite the one that blurred
speed      the time of whole runs at 512 x 512, against unsupervised Wiener
"""
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import problems
from problems import Array
from scipy import ndimage, signal
from skimage import data, io, restoration

NOISE, SIDE = 0.005, 256
SHAKEN = {"camera": 13, "astronaut": 15, "coffee": 17, "chelsea": 19, "rocket": 21, "coins": 23, "brick": 25, "moon": 27}


class Bench:
    def __init__(self, pnt: str, folder: Path) -> None:
        self.pnt, self.folder = pnt, folder

    def deblur(self, blurred: Array, psf: Array, flags: str = "") -> tuple[Array, dict[str, Any], float]:
        """The solution, the JSON and the seconds of the whole process."""
        io.imsave(self.folder / "photo.png", blurred.astype(np.uint8), check_contrast=False)
        np.save(self.folder / "psf.npy", psf)
        start = time.perf_counter()
        command = [self.pnt, *f"deblur photo.png --psf psf.npy -o x.npy --json {flags}".split()]
        output = subprocess.run(command, cwd=self.folder, check=True, capture_output=True).stdout
        seconds = time.perf_counter() - start
        return np.load(self.folder / "x.npy"), json.loads(output), seconds


def photograph(name: str, psf: Array, side: int, noise: float) -> tuple[Array, Array]:
    """A central crop, and the same crop of the whole scene once it is blurred, made noisy and rounded."""
    scene = getattr(data, name)().astype(float)
    scene = scene.mean(axis=2) if scene.ndim == 3 else scene
    scene = np.pad(scene, [(max(0, side + len(psf) - length + 1) // 2,) * 2 for length in scene.shape], "symmetric")
    crop = tuple(slice((length - side) // 2, (length + side) // 2) for length in scene.shape)
    clean = signal.fftconvolve(scene, psf / psf.sum(), "same")[crop]
    noisy = clean + noise * np.sqrt(np.mean(clean**2)) * np.random.default_rng(len(psf)).standard_normal(clean.shape)
    return scene[crop], np.round(noisy).clip(0, 255)


def psnr(image: Array, truth: Array) -> float:
    return float(10 * np.log10(255**2 / np.mean((image.clip(0, 255) - truth) ** 2)))


def quality(bench: Bench) -> None:
    print(f"{'photograph':11} {'PSF':>4} {'blurred':>8} {'Lucy':>6} {'Wiener':>7} {'smooth':>7} {'pnt':>6}  chosen")
    rows = []
    for seed, (name, width) in enumerate(SHAKEN.items()):
        psf = problems.shake_psf(width, seed)
        truth, blurred = photograph(name, psf, SIDE, NOISE)
        padded, inside = np.pad(blurred / 255, width, "symmetric"), (slice(width, -width),) * 2
        lucy = 255 * restoration.richardson_lucy(padded, psf, 50)[inside]
        wiener = 255 * restoration.unsupervised_wiener(padded, psf, random_state=0)[0][inside]
        smooth, (x, result, _) = bench.deblur(blurred, psf, "--prior smooth")[0], bench.deblur(blurred, psf)
        rows.append([psnr(image, truth) for image in (blurred, lucy, wiener, smooth, x)])
        print("{:11} {:4} {:8.1f} {:6.1f} {:7.1f} {:7.1f} {:6.1f}  {}".format(name, width, *rows[-1], result["flags"]), flush=True)
    print("{:16} {:8.1f} {:6.1f} {:7.1f} {:7.1f} {:6.1f}".format("mean", *np.mean(rows, axis=0)))
    print(f"least lead over the better rival: {min(row[4] - max(row[1:3]) for row in rows):.1f} dB")


def mismatch(bench: Bench) -> None:
    shake = np.pad(problems.shake_psf(19, 1), 2)
    pairs = {
        "shake, exact": (shake, shake),
        "shake, turned 4 degrees": (ndimage.rotate(shake, 4, reshape=False, order=1), shake),
        "shake, given too soft": (shake, ndimage.gaussian_filter(shake, 0.6)),
        "defocus 5, given 5.4": (problems.defocus_psf(5), problems.defocus_psf(5.4)),
        "defocus 5, given 4.6": (problems.defocus_psf(5), problems.defocus_psf(4.6)),
        "motion 15, given 17": (np.pad(np.ones((1, 15)), ((7, 7), (0, 0))), np.ones((1, 17))),
        "Gaussian 2, given 2.2": (problems.gaussian_psf(2), problems.gaussian_psf(2.2)),
    }
    print(f"{'PSF':24} {'blurred':>8} {'trusted':>8} {'smooth':>7} {'pnt':>6} {'PSF error':>10}")
    for name, (true, given) in pairs.items():
        truth, blurred = photograph("camera", true, SIDE, noise=0)
        trusted, smooth = (bench.deblur(blurred, given, f"--prior smooth {flags}")[0] for flags in ("--psf-error 0", ""))
        x, result, _ = bench.deblur(blurred, given)
        scores = [psnr(image, truth) for image in (blurred, trusted, smooth, x)]
        print("{:24} {:8.1f} {:8.1f} {:7.1f} {:6.1f} {:10}".format(name, *scores, result["psf_error"]), flush=True)


def speed(bench: Bench) -> None:
    def wiener(padded: Array, psf: Array) -> float:
        start = time.perf_counter()
        restoration.unsupervised_wiener(padded, psf, random_state=0)
        return time.perf_counter() - start

    print(f"{'seconds, best of 5':24} {'Wiener':>7} {'smooth':>7} {'pnt':>7} {'with error bars':>16}")
    for name, psf in {"shake 19": problems.shake_psf(19, 1), "Gaussian 2": problems.gaussian_psf(2)}.items():
        _, blurred = photograph("camera", psf, 512, NOISE)
        padded, runs = np.pad(blurred / 255, 32, "symmetric"), ("--prior smooth", "", "--std-out s.npy")
        rounds = [[wiener(padded, psf), *(bench.deblur(blurred, psf, flags)[2] for flags in runs)] for _ in range(5)]
        print("{:24} {:7.3f} {:7.3f} {:7.3f} {:16.3f}".format(name, *np.min(rounds, axis=0)), flush=True)


def main() -> None:
    studies = {study.__name__: study for study in (quality, mismatch, speed)}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(studies):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[2:] or studies:
            studies[name](Bench(str(Path(sys.argv[1]).resolve()), Path(folder)))
            print()


if __name__ == "__main__":
    main()
