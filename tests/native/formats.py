"""Has the native executable read files from the libraries that users write them with, and has those libraries read its own.

    PNT=PATH/TO/pnt python3 tests/native/formats.py

NativeAOT can lose code that a reader finds by reflection, and only a run of the executable shows that.
"""
import io as buffers
import itertools
import os
import unittest
from pathlib import Path

import h5py
import mrcfile
import netCDF4
import numpy as np
import pandas as pd
import tifffile
import zstandard
from astropy.io import fits
from files import COLOR, RANDOM, STACK, FileTest, tool
from PIL import Image, ImageOps
from scipy import io, sparse

PLANE = STACK[0]
HYPER = RANDOM.integers(0, 60000, (2, 4, 3, 10, 12), dtype="u2")


class Hdf5(FileTest):
    def test_types_and_layouts(self):
        chunks = (2, 8, 8)
        layouts = [{}, dict(compression="gzip", shuffle=True), dict(chunks=chunks, fletcher32=True), dict(maxshape=(None, 37, 41))]
        layouts += [dict(compression="lzf", chunks=(5, 37, 9), shuffle=True), dict(compression="gzip", chunks=(5, 1, 1))]
        for version, kind, layout in itertools.product((None, "latest"), ("u1", "<i2", ">u2", "<f2", ">f4", "<f8", ">i8"), layouts):
            with h5py.File("a.h5", "w", libver=version) as file:
                file.create_dataset("a/b/c", data=STACK.round(-1).astype(kind), **layout)
            self.reads("a.h5", STACK.round(-1).astype(kind))

    def test_chunks_that_lzf_cannot_shorten(self):
        noise = RANDOM.integers(0, 1 << 16, (8, 200), dtype="u2") * (np.arange(8, dtype="u2")[:, None] < 4)
        for version, shuffle, checksum, rows in itertools.product((None, "latest"), (False, True), (False, True), (4, 8)):
            with h5py.File("a.h5", "w", libver=version) as file:
                file.create_dataset("x", data=noise[:rows], chunks=(4, 200), compression="lzf", shuffle=shuffle, fletcher32=checksum)
            self.reads("a.h5", noise[:rows])

    def test_rare_kinds(self):
        with h5py.File("a.h5", "w", libver="latest") as file:
            file.create_dataset("growing", data=STACK, chunks=(2, 8, 8), maxshape=(10, 80, 80))
            file["complex"], file["mask"], file["number"] = np.array([1j]), np.array([True, False]), 2.5
            file.create_dataset("enum", data=[1, 300], dtype=h5py.enum_dtype(dict(a=1, b=300), basetype=">i2"))
            file.create_dataset("unwritten", (4, 4), "f4", chunks=(2, 2), fillvalue=7)[0, 0] = 1
            zstd = file.create_dataset("zstd", PLANE.shape, "f8", chunks=PLANE.shape, compression=32015, allow_unknown_filter=True)
            zstd.id.write_direct_chunk((0, 0), zstandard.compress(PLANE.tobytes()))
            bits = h5py.h5d.create(file.id, b"bits", h5py.h5t.STD_B8LE, h5py.h5s.create_simple((2,)))
            bits.write(h5py.h5s.ALL, h5py.h5s.ALL, np.array([1, 0], "u1"), h5py.h5t.STD_B8LE)
            for name, base, size, offset in (("low", "I16LE", 2, 0), ("high", "I32BE", 4, 7), ("three", "I32LE", 3, 2)):
                odd = getattr(h5py.h5t, f"STD_{base}").copy()
                odd.set_precision(12)
                odd.set_offset(offset)
                odd.set_size(size)
                dataset = h5py.Dataset(h5py.h5d.create(file.id, name.encode(), odd, h5py.h5s.create_simple((3,))))
                dataset.write_direct(np.array([-2048, -1, 2047]))
        self.refuses("a.h5:growing", "h5repack")
        self.refuses("a.h5:complex", "complex")
        unwritten = np.where(np.arange(16).reshape(4, 4), 7, 1)
        expected = dict(mask=[1, 0], bits=[1, 0], number=2.5, enum=[1, 300], zstd=PLANE, unwritten=unwritten)
        for name, values in (expected | dict.fromkeys(("low", "high", "three"), [-2048, -1, 2047])).items():
            self.reads(f"a.h5:{name}", values)

    def test_user_block(self):
        with h5py.File("a.dat", "w", userblock_size=1 << 17) as file:
            file["x"], file["link"] = PLANE, h5py.SoftLink("x")
        with open("a.dat", "r+b") as file:
            file.write(b"1 2 3\n")
        self.reads("a.dat", PLANE)

    def test_links(self):
        os.mkdir("in")
        for version, others in itertools.product((None, "latest"), (0, 300)):
            with h5py.File("in/b.h5", "w", libver=version) as file:
                file["data"], file["back"] = PLANE, h5py.ExternalLink("a.h5", "/outer")
            with h5py.File("in/a.h5", "w", libver=version) as file:
                file.update({"g/x": STACK, "g/near": h5py.SoftLink("x"), "g/up": h5py.SoftLink("/"), "far": h5py.SoftLink("/g/x")})
                file.update({f"g/z{index}": index for index in range(others)})
                file.update({"p": h5py.SoftLink("q"), "q": h5py.SoftLink("p"), "dangling": h5py.SoftLink("/none")})
                file.update({"e/x": h5py.ExternalLink("/elsewhere/b.h5", "data"), "e/lost": h5py.ExternalLink("c.h5", "data")})
                file["outer"] = h5py.ExternalLink("b.h5", "back")
            for name, values in (("g/near", STACK), ("far", STACK), ("g/up/g/x", STACK), ("e/x", PLANE)):
                self.reads(f"in/a.h5:{name}", values)
            for name, cause in (("p", "cycle"), ("outer", "cycle"), ("dangling", "not there"), ("e/lost", "c.h5"), ("e", "e/x  (37×41)")):
                self.refuses(f"in/a.h5:{name}", cause)

    def test_virtual_datasets(self):
        os.mkdir("in")
        for version in (None, "latest"):
            whole, flat = h5py.VirtualLayout((12, 37, 41), "f4"), h5py.VirtualLayout((37 * 41,), "f8")
            for index, kind in enumerate((">u2", "f4")):
                with h5py.File(f"in/{index}.h5", "w") as file:
                    whole[index:10:2] = h5py.VirtualSource(f"{index}.h5", "x", file.create_dataset("x", data=STACK.astype(kind)).shape)
            whole[11, 3:9] = h5py.VirtualSource("1.h5", "x", STACK.shape)[2, 10:22:2]
            flat[:] = h5py.VirtualSource(".", "whole", whole.shape)[1]
            loop = h5py.VirtualLayout((3,), "f8")
            loop[:] = h5py.VirtualSource(".", "loop", (3,))
            with h5py.File("in/a.h5", "w", libver=version) as file:
                for name, layout in (("whole", whole), ("flat", flat), ("loop", loop)):
                    file.create_virtual_dataset(name, layout, fillvalue=-1)
            with h5py.File("in/a.h5") as file:
                expected = file["whole"][()]
            self.assertEqual((expected[10].max(), expected[1].max() > 0), (-1, True))
            self.reads("in/a.h5:whole", expected)
            self.reads("in/a.h5:flat", expected[1].ravel())
            self.refuses("in/a.h5:loop", "cycle")
            os.remove("in/0.h5")
            self.refuses("in/a.h5:whole", "0.h5")

    def test_a_virtual_dataset_grows_with_its_sources(self):
        endless, layout = h5py.h5s.UNLIMITED, h5py.VirtualLayout((2, 37, 41), "f8", maxshape=(None, 37, 41))
        with h5py.File("a.h5", "w") as file:
            for turn, frames in enumerate((STACK[::2], STACK[1::2])):
                file.create_dataset(str(turn), data=frames, maxshape=layout.maxshape)
                layout[turn:endless:2] = h5py.VirtualSource(".", str(turn), (1, 37, 41), maxshape=layout.maxshape)[:endless]
            file.create_virtual_dataset("x", layout)
        self.reads("a.h5:x", STACK)

    def test_netcdf(self):
        gaps = np.ma.masked_greater(PLANE, 180)
        with netCDF4.Dataset("a.nc", "w") as file:
            axes = [file.createDimension(name, length).name for name, length in zip("yx", PLANE.shape)]
            kinds = dict(packed=("i2", -999), marked=("f4", None), ranged=("f8", None), unwritten=("f4", None), unsigned=("i1", False))
            made = {name: file.createVariable(name, kind, axes, fill_value=fill, zlib=True) for name, (kind, fill) in kinds.items()}
            made["packed"].setncatts(dict(scale_factor=0.01, add_offset=100.0))
            made["marked"].missing_value, made["ranged"].valid_range, made["unsigned"]._Unsigned = np.float32(-9.9), [10.0, 150.0], "true"
            made["packed"][:], made["marked"][:], made["ranged"][:], made["unwritten"][:9] = gaps, gaps, PLANE, PLANE[:9]
            made["unsigned"][:] = PLANE.astype("u1").view("i1")
            file.createVariable("x", "f8", axes)[:] = PLANE
        with netCDF4.Dataset("a.nc") as file:
            for name in kinds:
                self.reads(f"a.nc:{name}", file[name][:].astype(float).filled(np.nan), 1e-9)
        self.reads("a.nc:x", PLANE)
        self.refuses("a.nc:y", "nothing named")
        netCDF4.Dataset("old.nc", "w", format="NETCDF3_CLASSIC").close()
        self.refuses("old.nc", "nccopy")


class Matrices(FileTest):
    def test_matlab(self):
        matrix = sparse.random(7, 9, 0.3, random_state=1)
        for options in (dict(format="4"), {}, dict(do_compression=True)):
            io.savemat("a.mat", dict(b=PLANE, A=matrix), **options)
            self.reads("a.mat:b", PLANE)
            self.reads("a.mat:A", matrix.toarray())
        with h5py.File("a.mat", "w", userblock_size=512) as file:
            group = file.create_group("A")
            group.attrs["MATLAB_sparse"] = np.uint64(2)
            group["ir"], group["jc"], group["data"] = np.array([1, 0], "u8"), np.array([0, 1, 2], "u8"), [7.0, 5]
            for name, kind, values in (("b", "double", STACK.T), ("text", "char", np.array([[104]], "u2"))):
                file.create_dataset(name, data=values).attrs["MATLAB_class"] = np.bytes_(kind)
        with open("a.mat", "r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file")
        self.reads("a.mat:A", [[0, 5], [7, 0]])
        self.reads("a.mat:b", STACK)
        self.refuses("a.mat:text", "char")

    def test_scipy(self):
        matrix = sparse.random(12, 9, 0.2, random_state=1)
        for saved in (matrix.todia(), matrix.T.todia(), matrix.tobsr((2, 3)), sparse.dia_matrix((PLANE[:3, :11], [-2, 0, 5]), (7, 9))):
            sparse.save_npz("a.npz", saved)
            self.reads("a.npz", saved.toarray())


class Tiff(FileTest):
    def test_types_and_layouts(self):
        layouts = [{}, dict(byteorder=">", compression="zlib"), dict(tile=(16, 16), bigtiff=True), dict(imagej=True, truncate=True)]
        layouts += [dict(byteorder=">", bigtiff=True, rowsperstrip=5), dict(truncate=True), dict(volumetric=True, tile=(2, 16, 16))]
        for kind, layout in itertools.product(("u1", "u2", "f4"), layouts):
            tifffile.imwrite("a.tif", STACK.astype(kind), **layout)
            self.reads("a.tif", STACK.astype(kind))

    def test_libtiffs_compressions(self):
        for kind, scheme in itertools.product(("u1", "i2", "u4", "f4", "f8"), ("lzw", "lzw:2", "zip:2", "zstd", "zstd:3", "packbits")):
            tifffile.imwrite("a.tif", STACK.astype(kind))
            for layout in ("-r 7", "-8 -B -r 9", "-t -w 16 -l 32") if kind[0] == "f" or scheme != "zstd:3" else ():
                # libtiff 4.5 swaps the bytes of floats once too often when it predicts them for the other byte order.
                tool(f"tiffcp -c {scheme} {layout.replace('-B', '') if scheme == 'zstd:3' else layout} a.tif b.tif")
                self.reads("b.tif", STACK.astype(kind))
        Image.fromarray(PLANE > 100).save("a.tif")
        for options in ("-c g3", "-c g3:2d", "-c g4 -f lsb2msb", "-c none"):
            tool(f"tiffcp {options} a.tif b.tif")
            self.reads("b.tif", PLANE > 100)
        # Decoders differ in how they interpolate a JPEG's hues, so this picture has only one.
        Image.fromarray((PLANE[..., None] / 2 + [10, 50, 90]).astype("u1")).save("a.tif")
        for options in ("-c jpeg -r 16", "-c jpeg:r -t -w 32 -l 32", "-p separate -c lzw:2"):
            tool(f"tiffcp {options} a.tif b.tif")
            tool("tiff2rgba -n -c none b.tif c.tif")
            self.reads("b.tif", tifffile.imread("c.tif"), tolerance=2 if "jpeg" in options else 0)

    def test_more_pages_than_16_bits_count(self):
        pages = RANDOM.integers(0, 256, (66000, 1, 2), dtype="u1")
        tifffile.imwrite("a.tif", pages, photometric="minisblack", metadata=None)
        self.reads("a.tif", pages)
        self.succeeds("convert a.tif b.tif")
        self.reads("b.tif", pages)

    def test_hyperstacks(self):
        for axes in ("TZCYX", "ZCTYX", "CTZYX"):
            tifffile.imwrite("a.ome.tif", HYPER, photometric="minisblack", metadata=dict(axes=axes))
            self.reads("a.ome.tif", HYPER)
        tifffile.imwrite("a.tif", HYPER, imagej=True, truncate=True)
        self.reads("a.tif", HYPER)
        with tifffile.TiffWriter("a.ome.tif") as file:
            file.write(STACK)
            file.write(COLOR)
        self.refuses("a.ome.tif", "1  (20×30×3)")
        self.reads("a.ome.tif:1", COLOR)

    def test_thumbnails_and_bands(self):
        for children in (0, 1):
            with tifffile.TiffWriter("a.tif") as file:
                file.write(COLOR, subfiletype=1, subifds=children, metadata=None)
                file.write(PLANE, metadata=None)
            self.reads("a.tif", PLANE)
        for count, model in ((2, "minisblack"), (4, "minisblack"), (4, "rgb"), (5, "rgb")):
            bands = np.moveaxis(STACK[:count], 0, -1).astype("u2")
            extra = ["unspecified"] * (count - (3 if model == "rgb" else 1))
            tifffile.imwrite("a.tif", bands, photometric=model, planarconfig="contig", extrasamples=extra, metadata=None)
            self.reads("a.tif", bands)
        tifffile.imwrite("a.tif", bands[..., :4])
        self.reads("a.tif", bands[..., :4])

    def test_what_the_values_mean(self):
        for turn in range(2, 9):
            tifffile.imwrite("a.tif", COLOR, extratags=[(274, "H", 1, turn)])
            picture = Image.fromarray(COLOR)
            picture.getexif()[274] = turn
            self.reads("a.tif", np.asarray(ImageOps.exif_transpose(picture)))
        colors = RANDOM.integers(0, 256, (3, 256), dtype="u2")
        for scale in (1, 257):
            tifffile.imwrite("a.tif", COLOR[..., 0], colormap=scale * colors)
            self.reads("a.tif", colors.T[COLOR[..., 0]])
        tifffile.imwrite("a.tif", PLANE.astype("u2"), imagej=True, metadata=dict(cf=0, c0=-32768.0, c1=0.5))
        self.reads("a.tif", PLANE.astype("u2") / 2 - 32768)
        tifffile.imwrite("a.tif", np.where(PLANE > 150, -3.4e38, PLANE).astype("f4"), extratags=[(42113, "s", 0, "-3.4e+38")])
        self.reads("a.tif", np.where(PLANE > 150, np.nan, PLANE).astype("f4"))


class Pictures(FileTest):
    def test_pillows_pictures(self):
        for mode, name in itertools.product(("RGB", "P", "RGBA", "L"), ("a.png", "a.tif", "a.bmp")):
            picture = Image.fromarray(COLOR).convert(mode)
            picture.save(name, compression="tiff_lzw")
            self.reads(name, np.asarray(picture.convert("L" if mode == "L" else "RGB")))
        Image.fromarray(COLOR).save("a.jpg", subsampling=0, progressive=True)
        self.reads("a.jpg", np.asarray(Image.open("a.jpg")), tolerance=4)

    def test_netpbm(self):
        for values in (COLOR, COLOR[..., 0], (300 * PLANE).astype("i4")):
            Image.fromarray(values).save("a.pgm")
            self.reads("a.pgm", values)
        counts = (20 * PLANE).astype(">u2")
        Path("a.pgm").write_bytes(b"P5\n# 12 bits\n41 37\n4095\n" + counts.tobytes())
        self.reads("a.pgm", counts)
        Path("a.pgm").write_text("P2 3 2 15\n0 1 2\n7 14 15\n")
        self.reads("a.pgm", [[0, 1, 2], [7, 14, 15]])

    def test_animated_png(self):
        for frames in (STACK.astype("u1"), np.stack([COLOR, COLOR[::-1]])):
            first, *rest = map(Image.fromarray, frames)
            first.save("a.png", save_all=True, append_images=rest)
            self.assertIn("animated", self.reads("a.png", frames))

    def test_mrc(self):
        for kind, values in itertools.product(("i1", "<i2", ">u2", "f2", "f4", ">f4"), (PLANE / 2, STACK / 2, HYPER[0] / 600)):
            with mrcfile.new("a.mrc", values.astype(kind), overwrite=True) as file:
                file.set_extended_header(np.zeros(100, "u1"))
            self.reads("a.mrc", values.astype(kind))
            self.succeeds("convert a.mrc b.mrc")
            np.testing.assert_array_equal(mrcfile.read("b.mrc"), values.astype(kind))
        mrcfile.new("a.mrc", PLANE.astype("c8"), overwrite=True).close()
        self.refuses("a.mrc", "complex")


class Fits(FileTest):
    def test_types(self):
        for kind in ("u1", "u2", "u4", "u8", "i1", "f4"):
            fits.writeto("a.fits.gz", (STACK / 2).astype(kind), overwrite=True)
            self.reads("a.fits.gz", (STACK / 2).astype(kind))

    def test_extensions(self):
        images = [fits.ImageHDU(STACK[index], name=name, ver=1 + index // 2) for index, name in enumerate(("SCI", "ERR", "SCI", "ERR"))]
        fits.HDUList([fits.PrimaryHDU(), *images]).writeto("a.fits")
        for name, index in (("sci", 0), ("1", 0), ("2", 1), ("SCI,2", 2), ("err,2", 3), ("Err,1", 1)):
            self.reads(f"a.fits:{name}", STACK[index])
        self.refuses("a.fits:SCI,3", "SCI,2")

    def test_tiles(self):
        flat = np.where(np.arange(37)[:, None] < 3, 0, STACK)
        packings = "-r", "-r -t 16,7", "-g1", "-g2 -w", "-r -qz 4", "-g -q 0"
        for kind, options in itertools.product(("u1", "i2", "u2", "i4", "f4", "f8"), packings):
            values = (flat * (1e7 if kind == "i4" else 1)).astype(kind)
            # funpack 4.2 misreads its own narrow tiles if one has a NaN.
            values[2, 20, 5:8] = np.nan if kind[0] == "f" and "-t" not in options else 0
            fits.writeto("a.fits", values, overwrite=True)
            tool(f"fpack {options} -O a.fz a.fits")
            tool("funpack -O b.fits a.fz")
            self.reads("a.fz", fits.getdata("b.fits"), tolerance=1e-4)
            for name in ("a.fz", "b.fits"):
                os.remove(name)
        fits.CompImageHDU(PLANE.astype("i2"), compression_type="PLIO_1").writeto("b.fits")
        self.refuses("b.fits", "funpack")


class Text(FileTest):
    def test_pandas(self):
        frame = pd.DataFrame(PLANE[:6, :4].copy())
        frame.iloc[0, 1] = frame.iloc[3] = np.nan
        for index, (separator, missing) in itertools.product((False, True), ((",", ""), ("\t", ""), (" ", "NA"))):
            frame.to_csv("a.csv", index=index, sep=separator, na_rep=missing)
            self.reads("a.csv", frame)
        for gap, missing in itertools.product((0, 2, 5), ("", "NA")):
            series = pd.Series(PLANE[0, :6], name="signal").mask(np.arange(6) == gap)
            series.to_csv("a.csv", index=False, na_rep=missing)
            self.reads("a.csv", series)

    def test_long_rows(self):
        wide = RANDOM.standard_normal((3, 20000))
        for separator, end in itertools.product(",; ", ("\n", "\r\n")):
            np.savetxt("a.csv", wide, "%.17g", separator, end, header="a comment " * 9000)
            self.reads("a.csv", wide)
        pd.DataFrame(wide).to_csv("a.csv")
        self.reads("a.csv", wide)
        self.reads("a.csv:19000", wide[:, 19000])
        for label in (None, False):
            pd.DataFrame(wide).add_prefix("c").assign(kind="cat").to_csv("a.csv", index_label=label)
            self.reads("a.csv:c19999", wide[:, -1])
        pd.DataFrame(wide).add_prefix("c").assign(kind="cat").to_csv("a.csv", index=False)
        self.reads("a.csv", wide)


class Writers(FileTest):
    def test_values(self):
        np.save("a.npy", STACK)
        for name, read, expected in (
            ("b.mat", lambda path: io.loadmat(path)["x"], STACK),
            ("b.tif", tifffile.imread, STACK.astype("f4")),
            ("b.h5", lambda path: h5py.File(path)["data"][()], STACK),
            ("b.fits", fits.getdata, STACK),
            ("b.mrc", mrcfile.read, STACK.astype("f4")),
        ):
            self.succeeds(f"convert a.npy {name}")
            np.testing.assert_array_equal(read(name), expected, name)
        self.assertTrue(mrcfile.validate("b.mrc", buffers.StringIO()))
        tool("tiffcp b.tif c.tif")
        np.testing.assert_array_equal(tifffile.imread("c.tif"), STACK.astype("f4"))

    def test_an_imagej_film_in_colour_keeps_its_calibration(self):
        metadata = dict(axes="TYXS", unit="um", finterval=2.5, tunit="min")
        tifffile.imwrite("a.tif", np.stack([COLOR] * 2), imagej=True, resolution=(8, 8), metadata=metadata)
        self.succeeds("convert a.tif b.tif")
        pixels = tifffile.xml2dict(tifffile.tiffcomment("b.tif"))["OME"]["Image"]["Pixels"]
        self.assertEqual((pixels["PhysicalSizeX"], pixels["TimeIncrement"]), (0.125, 150))
        np.testing.assert_array_equal(tifffile.imread("b.tif"), [COLOR] * 2)

    def test_three_colours_are_one_page(self):
        np.save("a.npy", COLOR / 2)
        self.succeeds("convert a.npy b.tif")
        with tifffile.TiffFile("b.tif") as file:
            self.assertEqual([(page.shape, page.photometric) for page in file.pages], [(COLOR.shape, tifffile.PHOTOMETRIC.RGB)])


if __name__ == "__main__":
    unittest.main()
