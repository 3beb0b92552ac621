"""Test problems for the benchmarks in this folder."""

import numpy as np
from scipy import linalg, ndimage, sparse
from skimage import data, transform

Array = np.ndarray


def heat(n: int) -> tuple[Array, Array]:
    t = (np.arange(n) + 0.5) / n
    column = t**-1.5 * np.exp(-1 / (4 * t)) / (2 * n * np.sqrt(np.pi))
    s = 20 * np.arange(1, n + 1) / n
    x = np.select([s < 2, s < 3, s <= 10], [0.1875 * s**2, 0.75 + (s - 2) * (3 - s), 0.75 * np.exp(6 - 2 * s)])
    return linalg.toeplitz(column, np.zeros(n)), x


def spherical(n: int) -> sparse.csr_matrix:
    """Circular means: n centres on the unit circle, round(sqrt(2) n) radii up to 2."""
    circles, pixel = round(np.sqrt(2) * n), np.sqrt(2) / n
    radii = 2 * np.arange(1, circles + 1) / circles
    counts = np.ceil(4 * np.pi * radii / pixel).astype(int)
    ring = np.repeat(np.arange(circles), counts + 1)
    offsets = radii[ring] * np.exp(2j * np.pi * np.concatenate([np.arange(c + 1) / c for c in counts]))
    blocks = []
    for centre in np.exp(2j * np.pi * np.arange(1, n + 1) / n):
        point = (centre + offsets) / pixel + (n + 1) // 2 * (1 + 1j)
        col, row = np.floor(point.real + 0.5).astype(int) - 1, n - np.floor(point.imag + 0.5).astype(int)
        inside = (col >= 0) & (col < n) & (row >= 0) & (row < n)
        weight = (2 * np.pi * radii / counts)[ring[inside]]
        blocks.append(sparse.csr_matrix((weight, (ring[inside], (row * n + col)[inside])), (circles, n * n)))
    return sparse.vstack(blocks, format="csr")


def picture(name: str, shape: tuple[int, int]) -> Array:
    """A grey scikit-image sample in [0, 1]."""
    image = getattr(data, name)().astype(float)
    image = image.mean(axis=2) if image.ndim == 3 else image
    return transform.resize(image / image.max(), shape, anti_aliasing=True)


def smooth(n: int) -> Array:
    """Four overlapping Gaussian bumps in [0, 1]."""
    y, x = np.indices((n, n)) / n
    bumps = [(0.6, 0.6, 0.25, 1.0), (0.5, 0.3, 0.2, 0.5), (0.2, 0.7, 0.15, 0.7), (0.8, 0.2, 0.15, 0.9)]
    image = sum(height * np.exp(-((y - cy) ** 2 + (x - cx) ** 2) / width**2) for cy, cx, width, height in bumps)
    return image / image.max()


def gaussian_psf(sigma: float) -> Array:
    taps = np.exp(-0.5 * (np.arange(-int(4 * sigma), int(4 * sigma) + 1) / sigma) ** 2)
    return np.outer(taps, taps) / taps.sum() ** 2


def defocus_psf(radius: float) -> Array:
    """A disc, with its edge pixels weighted by how much of them it covers."""
    fine, side = 8, 2 * int(np.ceil(radius)) + 1
    offsets = (np.arange(side * fine) + 0.5) / fine - side / 2
    cover = (np.hypot(offsets[:, None], offsets) <= radius).reshape(side, fine, side, fine).sum(axis=(1, 3))
    return cover / cover.sum()


def shake_psf(size: int, seed: int) -> Array:
    """A random smooth path about its centroid."""
    rng = np.random.default_rng(seed)
    harmonics = np.arange(1, 6)
    waves = np.cos(np.pi * np.outer(np.linspace(0, 1, 2000), harmonics)) / harmonics
    path = waves @ rng.standard_normal((5, 2))
    path = size // 2 + path * (size // 2 - 1e-9) / np.abs(path).max()
    corner, fraction = path.astype(int), path % 1
    psf = np.zeros((size, size))
    for step in np.ndindex(2, 2):
        np.add.at(psf, tuple((corner + step).T), np.where(step, fraction, 1 - fraction).prod(axis=1))
    return psf / psf.sum()


def speckle_psf(size: int, seed: int) -> Array:
    """A star through a round pupil and a random phase screen. It is dense and of high rank."""
    screen = ndimage.gaussian_filter(np.random.default_rng(seed).standard_normal((size, size)), size / 20)
    pupil = np.hypot(*(np.indices((size, size)) - size / 2)) < 0.4 * size
    psf = np.fft.fftshift(np.abs(np.fft.fft2(pupil * np.exp(1.2j * screen / screen.std()))) ** 2)
    return psf / psf.sum()


def add_noise(clean: Array, level: float, seed: int) -> tuple[Array, Array]:
    """Noisy data and its standard deviations. The draw is rescaled to chi-square = m."""
    rng = np.random.default_rng(seed)
    share = rng.integers(1, 6, clean.size)
    std = level * np.linalg.norm(clean) * np.sqrt(share / share.sum())
    draw = rng.standard_normal(clean.size)
    draw *= np.sqrt(clean.size) / np.linalg.norm(draw)
    return clean + std * draw, std


def distance(x: Array, reference: Array) -> float:
    return float(np.linalg.norm(x.ravel() - reference.ravel()) / np.linalg.norm(reference))
