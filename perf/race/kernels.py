#!/usr/bin/python3
"""Time OpenCV's filters and SciPy's sparse product on the work of Pnt's kernel benchmarks.

    kernels.py RUN.json     (a run of Pnt.Perf on this machine)

Needs python3-scipy, python3-skimage and python3-opencv.
"""
import json
import sys
import timeit
from collections.abc import Callable, Iterator
from pathlib import Path

import cv2
import numpy as np
import problems
from scipy import sparse

Rival = tuple[str, str, Callable[[], object]]


def parallel_beam(size: int, views: int) -> sparse.csr_matrix:
    """The projector's matrix: the overlap of each detector's shadow with each pixel of a row or a column."""
    middle = (size - 1) / 2
    line, detector = np.indices((size, size))
    blocks = []
    for angle in np.pi * np.arange(views) / views:
        steep = abs(np.cos(angle)) >= abs(np.sin(angle))
        along, across = (np.cos(angle), -np.sin(angle)) if steep else (-np.sin(angle), np.cos(angle))
        width = 1 / abs(along)
        start = (detector - middle - across * (line - middle)) / along + size / 2 - width / 2
        pixel = np.floor(start).astype(np.int32) + np.arange(3, dtype=np.int32).reshape(3, 1, 1)
        overlap = np.minimum(start + width, pixel + 1) - np.maximum(start, pixel)
        column = line * size + pixel if steep else pixel * size + line
        kept = (overlap > 0) & (pixel >= 0) & (pixel < size)
        rows = np.broadcast_to(detector, pixel.shape)[kept]
        blocks.append(sparse.csr_matrix((overlap[kept], (rows, column[kept])), (size, size * size)))
    return sparse.vstack(blocks, format="csr")


def rivals() -> Iterator[Rival]:
    rng = np.random.default_rng(0)

    def filter2d(case: str, psf: np.ndarray, shape: tuple[int, int]) -> Rival:
        image = rng.random(shape)
        return case, "filter2D", lambda: cv2.filter2D(image, -1, psf, borderType=cv2.BORDER_REFLECT)

    for side, shape in ((7, (1024, 1024)), (15, (1024, 1024)), (15, (1001, 777)), (27, (1024, 1024))):
        yield filter2d(f"blur-dense{side}-{shape[0]}x{shape[1]}", rng.random((side, side)), shape)
    yield filter2d("blur-speckle-128", problems.speckle_psf(128, 1), (128, 128))
    yield filter2d("blur-defocus-1024", 1.0 * (np.hypot(*np.ogrid[-7:8, -7:8]) <= 7), (1024, 1024))
    taps, image = problems.gaussian_psf(2).sum(axis=0), rng.random((512, 512))
    yield "blur-gaussian-512", "sepFilter2D", lambda: cv2.sepFilter2D(image, -1, taps, taps, borderType=cv2.BORDER_REFLECT)
    matrix = parallel_beam(512, 360)
    yield "parallel-beam-512", "SciPy CSR", lambda: matrix @ image.ravel()


def main(run: Path) -> None:
    ours = {figure["name"]: figure["seconds"] for figure in json.loads(run.read_text())["figures"]}
    for case, rival, work in rivals():
        theirs = min(timeit.repeat(work, number=1, repeat=10))
        if case in ours:
            print(f"{case:24} {rival:12}{1e3 * theirs:8.2f} ms   pnt {1e3 * ours[case]:6.2f} ms {theirs / ours[case]:6.1f}x")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    main(Path(sys.argv[1]))
