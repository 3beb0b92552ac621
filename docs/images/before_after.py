"""Draws the README's picture: before_after.py PATH/TO/pnt"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

SIDE, SHAKE, NOISE = 384, 31, 1.0

turn = np.linspace(0, 1, 2000)
path = np.array([np.sin(5 * turn) * (0.3 + 0.7 * turn), 2 * turn - 1 + 0.4 * np.sin(7 * turn)])
path -= path.mean(axis=1, keepdims=True)
rows, columns = path / np.abs(path).max()
psf = np.histogram2d(rows, columns, bins=SHAKE, range=[[-1, 1]] * 2)[0]

with tempfile.TemporaryDirectory() as folder:
    pnt = str(Path(sys.argv[1]).resolve())
    subprocess.run([pnt, "demo", "blurspeckle", "--size", str(SIDE), "-o", ".", "-q"], cwd=folder, check=True)
    scene = 15 + 225 * np.load(f"{folder}/truth.npy")
    shaken = ndimage.convolve(scene, psf / psf.sum()) + NOISE * np.random.default_rng(0).standard_normal(scene.shape)
    Image.fromarray(shaken.round().astype(np.uint8)).save(f"{folder}/photo.png")
    np.save(f"{folder}/psf.npy", psf)
    subprocess.run([pnt, *"deblur photo.png --psf psf.npy -o sharp.png".split()], cwd=folder, check=True)
    before, after = (np.asarray(Image.open(f"{folder}/{name}.png")) for name in ("photo", "sharp"))

gap = np.full((SIDE, 8), 255, np.uint8)
Image.fromarray(np.hstack([before, gap, after])).save(Path(__file__).with_name("before-after.png"), optimize=True)
