"""Damages files from the reference writers at seeded places. Each must then be read or refused, and never hang or crash the executable."""
from pathlib import Path

import h5py
import mrcfile
import numpy as np
import tifffile
from astropy.io import fits
from files import COLOR, STACK, FileTest, pnt, tool
from PIL import Image
from scipy import sparse

SMALL = STACK[:3, :6, :9].round(-1)
TRIALS = 120


class Damage(FileTest):
    def survives(self, name, part="", start=0, end=None):
        """Changes a few bytes within a range, or cuts the file short."""
        self.succeeds(f"convert {name}{part}")
        sample, random = Path(name).read_bytes(), np.random.default_rng(0)
        places = start + np.flatnonzero([byte != ord(" ") for byte in sample[start:end]])
        for trial in range(TRIALS):
            damaged = bytearray(sample)
            for place in random.choice(places, random.integers(1, 5)):
                damaged[place] = random.choice([0, 1, 0x7F, 0xFF, ord("9"), random.integers(256)])
            Path(name).write_bytes(damaged if trial % 6 else sample[: random.integers(len(sample))])
            run = pnt("convert", name + part, "--memory", "200M")
            self.assertIn(run.returncode, (0, 2), f"{name}, trial {trial}: {run.stderr}")
            self.assertTrue(run.returncode == 0 or run.stderr.startswith(f"pnt: {name}"), run.stderr)

    def test_tiff(self):
        tifffile.imwrite("a.tif", SMALL.astype("f4"), photometric="minisblack")
        for options in ("-c zstd:3", "-c lzw:2 -8 -B", "-c zip -t -w 16 -l 16", "-c packbits"):
            tool(f"tiffcp {options} a.tif b.tif")
            self.survives("b.tif")
        for option in ("ome", "imagej", "truncate", "volumetric"):
            tifffile.imwrite("a.tif", SMALL.astype("u1"), photometric="minisblack", metadata=dict(axes="ZYX"), **{option: True})
            self.survives("a.tif")

    def test_fits_tiles(self):
        for index, (kind, options) in enumerate((("i2", "-r"), ("f4", "-r"), ("f4", "-g2"))):
            fits.writeto(f"{index}.fits", STACK[0, :6].astype(kind))
            tool(f"fpack {options} {index}.fits")
            self.survives(f"{index}.fits.fz", start=2880)

    def test_pictures(self):
        first, second = Image.fromarray(COLOR[:4, :5]), Image.fromarray(COLOR[4:8, :5])
        for name in ("a.bmp", "a.ppm"):
            first.save(name)
            self.survives(name)
        first.save("a.png", save_all=True, append_images=[second])
        self.survives("a.png")
        mrcfile.new("a.mrc", SMALL.astype("i2")).close()
        self.survives("a.mrc", end=224)

    def test_sparse_layouts(self):
        for matrix in (sparse.dia_matrix(SMALL[0]), sparse.bsr_matrix(SMALL[0], blocksize=(2, 3))):
            sparse.save_npz("a.npz", matrix, compressed=False)
            self.survives("a.npz")

    def test_hdf5(self):
        with h5py.File("a.h5", "w") as file:
            chunk = file.create_dataset("x", data=SMALL, chunks=SMALL.shape, compression="lzf").id.get_chunk_info(0)
        self.survives("a.h5", start=chunk.byte_offset, end=chunk.byte_offset + chunk.size)
        layout = h5py.VirtualLayout((6, 6, 9), "f8")
        layout[::2] = h5py.VirtualSource(".", "x", SMALL.shape)
        for signature, length in ((b"GCOL", 240), (b"SNOD", 128), (b"HEAP", 96), (b"TREE", 48)):
            with h5py.File("a.h5", "w") as file:
                file["x"], file["link"] = SMALL, h5py.SoftLink("virtual")
                file.create_virtual_dataset("virtual", layout)
            start = Path("a.h5").read_bytes().index(signature)
            self.survives("a.h5", ":link", start, start + length)
