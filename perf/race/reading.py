"""Times `pnt convert FILE`, start-up and all, against h5py and tifffile on deflated stacks of 100 MB.

    reading.py PATH/TO/pnt
"""
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np
import tifffile

SHAPE = (200, 512, 512)
CHUNKS = [(1, 512, 512), (64, 64, 64), (200, 1, 512), (8, 8, 8), (200, 4, 4), (200, 512, 1), (200, 1, 1), SHAPE]
LAYOUTS: dict[str, dict[str, object]] = {
    "strips": {},
    "strips of one row": {"rowsperstrip": 1},
    "tiles of 256": {"tile": (256, 256)},
    "tiles of 16": {"tile": (16, 16)},
    "strips with a predictor": {"predictor": True},
}
REPEATS = 2


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def race(name: str, path: Path, rival: Callable[[], object]) -> None:
    ours = seconds(lambda: subprocess.run([sys.argv[1], "convert", path], check=True, capture_output=True))
    theirs = seconds(rival)
    print(f"{name:36} pnt {ours:5.2f} s   rival {theirs:5.2f} s   ratio {ours / theirs:.2f}", flush=True)


def read_hdf5(path: Path) -> object:
    with h5py.File(path) as file:
        return file["x"][()]


def main() -> None:
    stack = np.random.default_rng(0).poisson(300, SHAPE).astype(np.uint16)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "stack"
        for chunks in CHUNKS:
            with h5py.File(path, "w") as file:
                file.create_dataset("x", data=stack, chunks=chunks, compression=1, shuffle=chunks[0] == 64)
            race(f"HDF5, chunks of {chunks}", path, lambda: read_hdf5(path))
        for name, layout in LAYOUTS.items():
            tifffile.imwrite(path, stack, compression="zlib", compressionargs={"level": 1}, **layout)
            race(f"TIFF, {name}", path, lambda: tifffile.imread(path))


if __name__ == "__main__":
    main()
