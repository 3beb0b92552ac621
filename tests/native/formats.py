"""Has the native executable read files from the libraries that users write them with, and has those libraries read its own.

    formats.py PATH/TO/pnt

NativeAOT can lose code that a reader finds by reflection, and only a run of the executable shows that.
"""
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
import tifffile
from astropy.io import fits
from PIL import Image
from scipy import io, sparse

PNT = str(Path(sys.argv[1]).resolve())
RANDOM = np.random.default_rng(0)
STACK = 200 * RANDOM.random((5, 37, 41))
COLOR = RANDOM.integers(0, 256, (20, 30, 3), dtype="u1")


def convert(source, target="out.npy"):
    return subprocess.run([PNT, "convert", source, target], capture_output=True, text=True)


def reads(source, expected, tolerance=0):
    run = convert(source)
    assert run.returncode == 0, run.stderr
    values = np.load("out.npy")
    assert values.shape == np.shape(expected) and np.abs(values - expected).max() <= tolerance, f"{source} is misread"


def refuses(source, cause):
    run = convert(source)
    assert run.returncode == 2 and cause in run.stderr, f"{source}: {run.stderr}"


def check_hdf5():
    chunks = (2, 8, 8)
    layouts = [{}, dict(compression="gzip", shuffle=True), dict(chunks=chunks, fletcher32=True), dict(maxshape=(None, 37, 41))]
    for version in (None, "latest"):
        for kind in ("u1", "<i2", ">u2", "<f2", ">f4", "<f8", ">i8"):
            for number, layout in enumerate(layouts):
                with h5py.File("a.h5", "w", libver=version) as file:
                    file.create_dataset(f"{version}/{kind}/{number}", data=STACK.astype(kind), **layout)
                reads("a.h5", STACK.astype(kind))
    with h5py.File("a.h5", "w", libver="latest") as file:
        file.create_dataset("growing", data=STACK, chunks=chunks, maxshape=(10, 80, 80))
        file["complex"], file["mask"] = np.array([1j]), np.array([True, False])
    refuses("a.h5:growing", "h5repack")
    refuses("a.h5:complex", "complex")
    reads("a.h5:mask", [1, 0])


def check_matlab():
    matrix = sparse.random(7, 9, 0.3, random_state=1)
    for options in (dict(format="4"), {}, dict(do_compression=True)):
        io.savemat("a.mat", dict(b=STACK[0], A=matrix), **options)
        reads("a.mat:b", STACK[0])
        reads("a.mat:A", matrix.toarray())
    with h5py.File("a.mat", "w", userblock_size=512) as file:
        group = file.create_group("A")
        group.attrs["MATLAB_sparse"] = np.uint64(2)
        group["ir"], group["jc"], group["data"] = np.array([1, 0], "u8"), np.array([0, 1, 2], "u8"), [7.0, 5]
        for name, kind, values in (("b", "double", STACK.T), ("text", "char", np.array([[104]], "u2"))):
            file.create_dataset(name, data=values).attrs["MATLAB_class"] = np.bytes_(kind)
    with open("a.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    reads("a.mat:A", [[0, 5], [7, 0]])
    reads("a.mat:b", STACK)
    refuses("a.mat:text", "char")


def check_images():
    layouts = [{}, dict(byteorder=">", compression="zlib"), dict(tile=(16, 16), bigtiff=True), dict(imagej=True, truncate=True)]
    for kind in ("u1", "u2", "f4"):
        for layout in layouts:
            tifffile.imwrite("a.tif", STACK.astype(kind), **layout)
            reads("a.tif", STACK.astype(kind))
        fits.writeto("a.fits.gz", STACK.astype(kind), overwrite=True)
        reads("a.fits.gz", STACK.astype(kind))
    for mode in ("RGB", "P", "RGBA", "L"):
        picture = Image.fromarray(COLOR).convert(mode)
        for name, options in (("a.png", {}), ("a.tif", dict(compression="tiff_lzw"))):
            picture.save(name, **options)
            reads(name, np.asarray(picture.convert("L" if mode == "L" else "RGB")))
    Image.fromarray(COLOR).save("a.jpg", subsampling=0, progressive=True)
    reads("a.jpg", np.asarray(Image.open("a.jpg")), tolerance=4)


def check_writers():
    np.save("a.npy", STACK)
    for name, read, expected in (
        ("b.mat", lambda path: io.loadmat(path)["x"], STACK),
        ("b.tif", tifffile.imread, STACK.astype("f4")),
        ("b.h5", lambda path: h5py.File(path)["data"][()], STACK),
        ("b.fits", fits.getdata, STACK),
    ):
        assert convert("a.npy", name).returncode == 0
        assert np.array_equal(read(name), expected), f"{name} is miswritten"


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    for check in (check_hdf5, check_matlab, check_images, check_writers):
        check()
    os.chdir("/")
