"""Blurred crops of sharp photographs, for fitting the patch prior. Each crop is periodic, so that a blur is one product of spectra."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import fft, ndimage

Array = NDArray[np.float32]

SIDE, REGION, PATCH = 72, 256, 8

# The solver measures a scene's contrast at this frequency, in radians a pixel.
CONTRAST_FREQUENCY = 0.5

# The photographs were reduced, and are sharper than most lenses are at a camera's full size. This share of them is softened.
SOFT_SHARE = 0.4

BASIS = np.kron(*[fft.dct(np.eye(PATCH), axis=0, norm="ortho")] * 2).astype(np.float32)
BASIS_POWER = abs(fft.fft2(BASIS.reshape(-1, PATCH, PATCH), (SIDE, SIDE))).reshape(PATCH**2, -1) ** 2 / SIDE**2


@dataclass(frozen=True)
class Region:
    """A part of a photograph, with the power law that a stationary prior would learn from it."""

    pixels: Array
    contrast: float
    power: float


@dataclass(frozen=True)
class Example:
    """The spectra are those of `rfft2`, and are divided by the noise's variance."""

    truth: Array
    start: Array
    back_projection: NDArray[np.complex64]
    gain: Array
    precisions: Array
    contrast: float
    start_variance: float


def radians(side: int) -> Array:
    return np.asarray(2 * np.pi * np.hypot(fft.fftfreq(side)[:, None], fft.rfftfreq(side)), np.float32)


def periodic_part(image: Array) -> Array:
    """Moisan's decomposition, which removes the jumps between opposite edges."""
    jumps = np.zeros(image.shape)
    for view, source in ((jumps, image), (jumps.T, image.T)):
        view[0] += source[-1] - source[0]
        view[-1] -= source[-1] - source[0]
    cosines = np.cos(2 * np.pi * fft.fftfreq(len(image)))
    laplacian = 2 * cosines[:, None] + 2 * cosines - 4
    laplacian[0, 0] = np.inf
    return np.asarray(image - fft.ifft2(fft.fft2(jumps) / laplacian).real, np.float32)


def regions(folder: Path, rng: np.random.Generator, each: int = 40) -> list[Region]:
    """Random mixes of the channels, at full size and reduced."""
    found = []
    edges, frequency = np.geomspace(0.15, 1.5, 9), radians(REGION)
    rings = [(frequency >= low) & (frequency < high) for low, high in zip(edges, edges[1:])]
    for path in sorted(folder.glob("*.png")):
        colour = np.asarray(Image.open(path).convert("RGB"), np.float32)
        for _ in range(each):
            grey = Image.fromarray((colour @ rng.dirichlet([2, 2, 2])).astype(np.float32))
            reduction = max(1, rng.uniform(0.6, min(grey.size) / REGION))
            scene = np.asarray(grey.resize((round(grey.width / reduction), round(grey.height / reduction)), Image.Resampling.LANCZOS))
            top, left = (rng.integers(length - REGION + 1) for length in scene.shape)
            pixels = scene[top:top + REGION, left:left + REGION]
            if rng.random() < SOFT_SHARE:
                pixels = ndimage.gaussian_filter(pixels, rng.uniform(0.4, 1.1))
            spectrum = abs(fft.rfft2(periodic_part(pixels))) ** 2 / REGION**2
            centres = np.sqrt(edges[:-1] * edges[1:]) / CONTRAST_FREQUENCY
            slope, level = np.polyfit(np.log(centres), np.log([spectrum[ring].mean() + 1e-3 for ring in rings]), 1)
            found.append(Region(pixels, CONTRAST_FREQUENCY * np.exp(level / 2), -slope))
    return found


def shake(rng: np.random.Generator) -> Array:
    """A camera's path, at a speed that varies."""
    velocity = ndimage.gaussian_filter1d(rng.standard_normal((400, 2)), rng.uniform(15, 90), axis=0)
    path = np.cumsum(velocity, axis=0)
    path = (path - path.mean(0)) * rng.uniform(5, 27) / np.ptp(path, axis=0).max()
    return spread(path, rng.uniform(0.3, 0.8))


def spread(path: NDArray[np.float64], width: float) -> Array:
    rows, columns = (np.exp(-((np.arange(SIDE) - SIDE // 2 - path[:, [axis]]) / width) ** 2 / 2) for axis in (0, 1))
    return np.asarray(rows.T @ columns, np.float32)


def random_psf(rng: np.random.Generator) -> Array:
    radius = np.hypot(*(np.indices((SIDE, SIDE)) - SIDE // 2))
    match rng.choice(["shake", "gaussian", "defocus", "motion", "halo"], p=[0.45, 0.2, 0.17, 0.1, 0.08]):
        case "shake":
            psf = shake(rng)
        case "gaussian":
            psf = np.exp(-((radius / np.exp(rng.uniform(-0.7, 1.3))) ** 2) / 2)
        case "defocus":
            psf = (rng.uniform(1.5, 9) + 0.5 - radius).clip(0, 1)
        case "motion":
            angle = rng.uniform(0, np.pi) * (rng.random() < 0.7)
            psf = spread(np.outer(np.linspace(-0.5, 0.5, 200) * rng.uniform(4, 25), [np.sin(angle), np.cos(angle)]), 0.4)
        case _:
            psf = (1 + (radius / rng.uniform(1, 4)) ** 2) ** -rng.uniform(1.5, 4)
    return np.asarray(fft.ifftshift(psf.T if rng.random() < 0.5 else psf) / psf.sum(), np.float32)


def example(region: Region, rng: np.random.Generator) -> Example:
    """The noise and the contrast are given a little wrong, as estimates are."""
    top, left = rng.integers(REGION - SIDE + 1, size=2)
    crop = region.pixels[top:top + SIDE, left:left + SIDE]
    truth = periodic_part(crop.T if rng.random() < 0.5 else crop)
    truth -= truth.mean()
    psf, sigma = random_psf(rng), float(np.exp(rng.uniform(np.log(0.35), np.log(12))))
    response = fft.rfft2(psf)
    data = response * fft.rfft2(truth) + sigma * fft.rfft2(rng.standard_normal(truth.shape, np.float32))
    variance, contrast = (sigma * np.exp(rng.normal(0, 0.05))) ** 2, region.contrast * np.exp(rng.normal(0, 0.2))
    gain, back_projection = abs(response) ** 2 / variance, response.conj() * data / variance
    prior = (contrast / CONTRAST_FREQUENCY) ** 2 * ((radians(SIDE) + 0.02) / CONTRAST_FREQUENCY) ** -region.power
    posterior = 1 / (gain + 1 / prior)
    start = fft.irfft2(posterior * back_projection).astype(np.float32)
    precisions = BASIS_POWER @ (abs(fft.fft2(psf)) ** 2).ravel() / variance
    return Example(
        truth, start, back_projection.astype(np.complex64), gain.astype(np.float32), precisions, float(contrast), float(posterior.mean()))
