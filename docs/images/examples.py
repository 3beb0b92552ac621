"""Runs docs/examples.md and draws its pictures: examples.py PATH/TO/pnt. It needs Matplotlib, and PYTHONPATH must find the module."""

import re
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import tifffile
from astropy.io import fits
from PIL import Image

HERE = Path(__file__).resolve().parent
PAGE = (HERE.parent / "examples.md").read_text()


def blocks(language: str) -> list[str]:
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)


def save(name: str) -> None:
    plt.savefig("figure.png", dpi=100, bbox_inches="tight")
    plt.close()
    Image.open("figure.png").convert("RGB").quantize().save(HERE / f"example-{name}.png", optimize=True)


def pair(name: str, titles: tuple[str, str], pictures: list[Any], limits: tuple[float, float] | None = None) -> None:
    _, axes = plt.subplots(1, 2, figsize=(6.6, 3.5), layout="constrained")
    for axis, title, picture in zip(axes, titles, pictures):
        low, high = limits or np.percentile(picture, (0.1, 99.8))
        axis.imshow(picture, cmap="gray", vmin=low, vmax=high)
        axis.set_title(title)
        axis.axis("off")
    save(name)


def curves(found: dict[str, Any]) -> None:
    _, (data, answer) = plt.subplots(1, 2, figsize=(7.5, 2.8), layout="constrained")
    t2, decay = found["t2"], found["decay"]
    data.plot(found["ms"], found["echoes"], linewidth=0.7)
    data.set(xlabel="time, ms", ylabel="signal")
    answer.semilogx(t2, decay.x)
    answer.fill_between(t2, np.maximum(decay.x - 1.96 * decay.std, 0), decay.x + 1.96 * decay.std, alpha=0.25)
    answer.set(xlabel="T2, ms", ylabel="amplitude, with 95% band")
    save("decay")

    _, (data, answer) = plt.subplots(1, 2, figsize=(7.5, 2.8), layout="constrained")
    km, basin = found["km"], found["basin"]
    data.plot(np.linspace(0, 20, 60), found["measured"], ".")
    data.set(xlabel="km", ylabel="gravity")
    answer.plot(km, np.exp(basin.x), label="found, with 95% band")
    answer.fill_between(km, np.exp(basin.x - 1.96 * basin.std), np.exp(basin.x + 1.96 * basin.std), alpha=0.25)
    answer.plot(km, found["depth"], "k--", linewidth=1, label="true")
    answer.set(xlabel="km", ylabel="depth, km", ylim=(3.2, 0))
    answer.legend(loc="lower right", fontsize=8)
    save("model")


def main(pnt: Path) -> None:
    subprocess.run([sys.executable, HERE.parents[1] / "samples/examples/make_inputs.py"], check=True)
    for line in "".join(blocks("sh")).splitlines():
        subprocess.run([pnt, *line.split()[1:]], check=True)
    pair("photograph", ("Out of focus", "Deblurred"), [np.asarray(Image.open(f"{name}.png")) for name in ("photo", "sharp")])
    pair("microscope", ("Plane 12", "Deconvolved"), [tifffile.imread(f"{name}.tif")[12] for name in ("cells", "cells-sharp")])
    stars = [np.sqrt(np.maximum(fits.getdata(f"{name}.fits")[40:160, 40:160] - 80, 0)) for name in ("cluster", "cluster-sharp")]
    pair("telescope", ("Observed, as a square root", "Deconvolved"), stars)
    pair("scan", ("--method fbp", "Default"), [tifffile.imread(f"rod-{name}.tif") for name in ("fbp", "slice")], (-0.002, 0.012))
    found: dict[str, Any] = {}
    exec("\n".join(blocks("python")), found)
    curves(found)
    subprocess.run([pnt, *"demo darcy -o darcy".split()], check=True)
    fields = [np.load(f"darcy/{name}.npy") for name in ("truth", "solution")]
    pair("darcy", ("True log-permeability", "From 300 pressures"), fields, (-2, 2))


if __name__ == "__main__":
    command = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        main(command)
