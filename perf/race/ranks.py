#!/usr/bin/python3
"""Measure `pnt --mpi` under Open MPI, on this machine's loopback only.

    ranks.py PATH/TO/pnt [speed|memory|estimate ...]

speed      two ranks of one thread against one process of one thread, with the launcher's time; each is the best of three, in turns
memory     the largest peak of four ranks against that of one process, on jobs of over 2 GiB
estimate   a 2048^3 cone on 64 nodes, from the rate on a slab as thin as each node's
"""
import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import ndimage

LAUNCHER = "mpiexec.openmpi --allow-run-as-root --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo -n".split()
WEIGH = "import os, sys; print('peak', os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)[2].ru_maxrss)"
RANDOM = np.random.default_rng(0)


class Bench:
    def __init__(self, pnt: str, folder: Path) -> None:
        self.pnt, self.folder = pnt, folder

    def run(self, line: str, ranks: int = 0, before: tuple[str, ...] = ()) -> tuple[str, float]:
        command = [*LAUNCHER, str(ranks), *before, self.pnt, *line.split(), "--mpi"] if ranks else [*before, self.pnt, *line.split()]
        start = time.perf_counter()
        output = subprocess.run(command, cwd=self.folder, check=True, capture_output=True, text=True).stdout
        return output, time.perf_counter() - start

    def scan(self, views: int, rows: int, detectors: int, is_cone: bool) -> str:
        """The flags for a noisy scan of a ball. A cone's source is four widths from the axis."""
        source = 4.0 * detectors if is_cone else 1e9
        off = np.hypot(np.arange(detectors) - (detectors - 1) / 2, (np.arange(rows) - (rows - 1) / 2)[:, None])
        chords = 2 * np.sqrt(np.maximum((0.4 * detectors) ** 2 - off**2 / (1 + (off / source) ** 2), 0)) / detectors
        np.save(self.folder / "scan.npy", (chords + 0.01 * RANDOM.standard_normal((views, rows, detectors))).astype("f4"))
        geometry = f"--geometry cone --source-origin {source} --source-detector {source}" if is_cone else "--stack projections"
        return f"tomo scan.npy --angles 0:360 {geometry}"

    def pictures(self, count: int) -> str:
        scene = ndimage.gaussian_filter(RANDOM.standard_normal((8, 512, 512)), (0, 5, 5)) > 0
        frames = ndimage.gaussian_filter(40 + 150.0 * scene, (0, 1.5, 1.5)) + 2 * RANDOM.standard_normal(scene.shape)
        np.save(self.folder / "stack.npy", np.tile(frames.round().astype("u1"), (count // 8, 1, 1)))
        return "deblur stack.npy --psf gaussian:sigma=1.5"

    def matrix(self, rows: int, columns: int) -> str:
        matrix = np.empty((rows, columns))
        for row in range(rows):
            matrix[row] = 1 / (180 + (row * columns / rows - np.arange(columns)) ** 2 / 20)
        np.save(self.folder / "a.npy", matrix)
        np.save(self.folder / "b.npy", matrix @ np.sin(np.arange(columns) / 200) + 0.05 * RANDOM.standard_normal(rows))
        return "solve --matrix a.npy --data b.npy --prior matern:l=200,nu=1.5 --noise-std 0.05"


def speed(bench: Bench) -> None:
    def compare(name: str, line: str) -> None:
        # Ranks wait for each other, so a core that is taken away for a while costs them more than it does one process.
        one, two = np.min([[bench.run(f"{line} --threads 1 -o x.npy", ranks)[1] for ranks in (0, 2)] for _ in range(3)], axis=0)
        print(f"{name}: {one:.1f} s, and {two:.1f} s on two ranks, {one / two:.2f} times as fast", flush=True)

    compare("96 slices of 256^2", bench.scan(180, 96, 256, is_cone=False))
    compare("64 pictures of 512^2", bench.pictures(64))
    compare("256^3 cone", bench.scan(120, 256, 256, is_cone=True))


def memory(bench: Bench) -> None:
    def compare(name: str, line: str) -> None:
        outputs = (bench.run(f"{line} -q -o x.npy", ranks, (sys.executable, "-c", WEIGH))[0] for ranks in (0, 4))
        one, four = (max(int(word) for word in output.split() if word.isdigit()) / 1024 for output in outputs)
        print(f"{name}: {one:.0f} MiB, and {four:.0f} MiB on each of four ranks, {four / one:.0%}", flush=True)

    compare("352^3 cone", bench.scan(90, 352, 352, is_cone=True) + " --tol 1e-3")
    compare("544 pictures of 512^2", bench.pictures(544) + " --prior smooth")
    compare("36,000 x 8,000 matrix", bench.matrix(36_000, 8_000))


def estimate(bench: Bench) -> None:
    size, nodes, cores, passes, network, spread = 2048, 64, 64, 12, 12.5e9, 1 / 8
    slices = size * (1 + spread) / nodes
    thin = json.loads(bench.run(bench.scan(180, size // nodes, 256, is_cone=True) + " --threads 1 --json")[0])
    rate = thin["iterations"] * 180 * slices * math.pi * 128**2 / thin["seconds"]["solve"]
    print(f"a slab of {slices:.0f} slices: {rate:.3g} voxels and views a second on one core, with its coarse grids")

    # A slab's band is the rows that its shadow can reach, of which the rank has about its own share already.
    edges = np.linspace(-nodes * slices / 2, nodes * slices / 2, nodes + 1)
    shadows = np.clip(np.outer(edges, [1 / (1 - spread), 1 / (1 + spread)]), -size / 2, size / 2)
    band = (shadows[1:].max(1) - shadows[:-1].min(1)).max()
    sent = 2 * 4 * size * size * (band + 1)
    work = size * slices * math.pi * (size / 2) ** 2 / rate / cores
    print(f"widest band {band:.0f} rows; in a pass its rank sends about {sent / 1e9:.1f} GB")
    print(f"a pass: {work:.1f} s of work and {sent / network:.1f} s of exchange; {passes} take {passes * (work + sent / network):.0f} s")


def main() -> None:
    parts = {"speed": speed, "memory": memory, "estimate": estimate}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= parts.keys():
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[2:] or parts:
            parts[name](Bench(str(Path(sys.argv[1]).resolve()), Path(folder)))


if __name__ == "__main__":
    main()
