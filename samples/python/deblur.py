"""Restores a blurred image with no settings. Given a folder, it leaves its arrays there, to try the `pnt` command on."""

import sys
from pathlib import Path

import numpy as np
import pnt
from scipy import ndimage

rows, columns = np.indices((64, 64))
scene = 1.0 * (np.hypot(rows - 26, columns - 30) < 17) + 0.5 * (columns // 6 % 2) * (rows > 47)
psf = np.eye(9) / 9
data = ndimage.convolve(scene, psf) + 0.03 * np.random.default_rng(0).standard_normal(scene.shape)

result = pnt.deblur(data, psf, std=True)

assert result.std is not None
print(f"{result.status} after {result.iterations} steps, with {result.prior} and a noise of {result.estimated_noise_std:.4f}")
print(f"error {np.std(data - scene):.3f} before and {np.std(result.x - scene):.3f} after, with error bars of {result.std.mean():.3f}")

if len(sys.argv) > 1:
    for name, array in {"data": data, "psf": psf, "solution": result.x, "std": result.std}.items():
        np.save(Path(sys.argv[1]) / f"{name}.npy", array)
