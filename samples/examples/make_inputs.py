"""Simulates the inputs of docs/examples.md in the working folder. It needs NumPy, SciPy, Pillow, tifffile and Astropy."""

from pathlib import Path

import numpy as np
import tifffile
from astropy.io import fits
from PIL import Image, ImageDraw
from scipy import ndimage, signal

RANDOM = np.random.default_rng(0)


def photograph() -> None:
    """Leaves that cover each other have the statistics of a photograph. The lens is out of focus by 4 pixels."""
    canvas = Image.new("RGB", (1280, 1280), "grey")
    draw = ImageDraw.Draw(canvas)
    for radius in np.minimum(12 / np.sqrt(RANDOM.random(6000)), 200):
        x, y = RANDOM.uniform(0, 1280, 2)
        red, green, blue = (RANDOM.uniform(40, 210) + RANDOM.uniform(-30, 30, 3)).astype(int).tolist()
        draw.ellipse((x - radius, y - radius, x + radius, y + radius), (red, green, blue))
    scene = np.asarray(canvas.reduce(4), float)
    disc = np.hypot(*np.ogrid[-4:5, -4:5]) <= 4
    blurred = signal.convolve(scene, disc[..., None] / disc.sum(), "valid")
    Image.fromarray(np.clip(blurred + RANDOM.normal(0, 1, blurred.shape), 0, 255).round().astype("u1")).save("photo.png")


def microscope() -> None:
    """Fluorescent filaments, with a PSF as it might be measured on a bead: a cone of light that spreads away from the focus."""
    scene = np.zeros((24, 160, 160))
    for _ in range(14):
        turns = RANDOM.uniform(0, 2 * np.pi) + np.cumsum(RANDOM.normal(0, 0.03, 600))
        rows, columns = RANDOM.uniform(30, 130, (2, 1)) + 0.25 * np.cumsum([np.sin(turns), np.cos(turns)], axis=1)
        np.add.at(scene, (RANDOM.integers(9, 16), rows.astype(int) % 160, columns.astype(int) % 160), 3000)
    z, y, x = np.ogrid[-7:8, -12:13, -12:13]
    widths = 4 + (0.7 * z) ** 2
    psf = np.exp(-(x**2 + y**2) / (2 * widths)) / widths
    counts = RANDOM.poisson(20 + np.maximum(signal.convolve(ndimage.gaussian_filter(scene, 0.7), psf / psf.sum(), "same"), 0))
    for name, stack in ("cells", counts.astype("u2")), ("bead", psf.astype("f4")):
        tifffile.imwrite(f"{name}.tif", stack, imagej=True, resolution=(10, 10), metadata={"axes": "ZYX", "spacing": 0.3, "unit": "um"})


def telescope() -> None:
    """A star cluster under a seeing of 5 pixels, with a few cosmic rays."""
    scene = np.zeros((200, 200))
    np.add.at(scene, tuple(np.clip(RANDOM.normal(100, 30, (2, 150)), 0, 199).astype(int)), 4000 * RANDOM.pareto(2, 150) + 3000)
    psf = (1 + (2 ** (1 / 3) - 1) * (np.hypot(*np.ogrid[-25:26, -25:26]) / 2.5) ** 2) ** -3
    counts = RANDOM.poisson(100 + signal.convolve(scene, psf / psf.sum(), "same"))
    counts[tuple(RANDOM.integers(0, 200, (2, 12)))] += 3000
    fits.writeto("cluster.fits", counts.astype("f4"), overwrite=True)


def scan() -> None:
    """Raw counts through a porous rod, from 90 views. The axis is off the middle, and the detectors differ in gain."""
    turns, offsets = np.radians(2.0 * np.arange(90))[:, None], np.arange(256) - 131.3
    pores = [(x, y, RANDOM.uniform(3, 11), -1) for x in range(-72, 73, 24) for y in range(-72, 73, 24) if np.hypot(x, y) < 85]
    chords = sum(
        2 * value * np.sqrt(np.maximum(radius**2 - (offsets - x * np.cos(turns) - y * np.sin(turns)) ** 2, 0))
        for x, y, radius, value in [(0, 0, 100, 1), *pores]
    )
    tifffile.imwrite("rod.tif", RANDOM.poisson(4000 * RANDOM.normal(1, 0.02, 256) * np.exp(-0.008 * chords)).astype("u2"))


def decay() -> None:
    """An echo train from two kinds of pore, with T2 near 8 and 150 ms."""
    times, t2 = 0.4 * np.arange(1, 2001), np.geomspace(1, 1000, 200)
    amounts = sum(share * np.exp(-(np.log(t2 / middle) ** 2) / 0.25) for share, middle in ((1, 8), (1.5, 150)))
    echoes = np.exp(-times[:, None] / t2) @ amounts + RANDOM.normal(0, 0.1, times.size)
    Path("echoes.csv").write_text("ms,signal\n" + "".join(f"{time:.1f},{echo:.4f}\n" for time, echo in zip(times, echoes)))


for make in photograph, microscope, telescope, scan, decay:
    make()
