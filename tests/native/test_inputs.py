"""What the command makes of a file's axes and calibration, and what it carries over to its results."""
import json
from pathlib import Path

import mrcfile
import numpy as np
import tifffile
from astropy.io import fits
from files import FileTest, pnt
from scipy import ndimage

GAUSSIAN = "--psf gaussian:sigma=1.2"


def blurred(shape, seed=0):
    random = np.random.default_rng(seed)
    return (ndimage.gaussian_filter(100.0 * (random.random(shape) > 0.8), 1.2) + random.standard_normal(shape) + 20).astype("f4")


def gaussian(sigma, rank, reach):
    return ndimage.gaussian_filter(np.pad(np.ones((1,) * rank), reach), sigma, mode="constant")


class Inputs(FileTest):
    def solved(self, line, **arrays):
        for name, array in arrays.items():
            np.save(name, array)
        self.succeeds(f"deblur {line} -o x.npy")
        return np.load("x.npy")

    def test_a_hyperstacks_channels_are_solved_apart_in_any_order(self):
        stack = np.stack([blurred((2, 6, 20, 24), seed) * (1 + 9 * seed) for seed in (0, 1)])
        apart = np.stack([self.solved("b.npy --psf p.npy --prior roughness", b=channel, p=gaussian(1.2, 3, 2)) for channel in stack])
        for name, axes in (("b.tif", "TZCYX"), ("b.ome.tif", "ZCTYX"), ("b.ome.tif", "CTZYX"), ("c.tif", "ZTCYX")):
            order = ["CTZYX".index(letter) for letter in axes]
            tifffile.imwrite(name, stack.transpose(order), imagej=name == "b.tif", metadata=dict(axes=axes))
            self.succeeds(f"deblur {name} --psf p.npy --prior roughness -o x{name} --std-out s{name} --report r.html")
            for output in (f"s{name}", f"x{name}"):
                with tifffile.TiffFile(output) as file:
                    self.assertEqual(file.series[0].axes, axes)
            np.testing.assert_allclose(tifffile.imread(f"x{name}"), apart.transpose(order), rtol=1e-6, atol=1e-4)
        np.testing.assert_array_equal(self.solved("b.npy --psf p.npy --prior roughness --axes CTZYX", b=stack), apart)

    def test_a_fits_header_is_carried_over_with_a_history(self):
        cards = dict(CTYPE1="RA---TAN", CRVAL1=10.5, CD1_1=-1e-4, BUNIT="Jy", OBJECT="a long name " * 9 + "ends")
        primary = fits.PrimaryHDU(header=fits.Header(dict(TELESCOP="dish", BUNIT="K")))
        image = blurred((40, 48))
        for kind, values in ((fits.ImageHDU, image[None, None]), (fits.CompImageHDU, (10 * image).astype("u2"))):
            fits.HDUList([primary, kind(values, fits.Header(cards))]).writeto("b.fits", overwrite=True, checksum=True)
            self.succeeds(f"deblur b.fits {GAUSSIAN} --noise-level 3% -o x.fits")
            with fits.open("x.fits", checksum=True) as file:
                file.verify("exception")
                header = file[0].header
                self.assertEqual({key: header[key] for key in (*cards, "TELESCOP")}, cards | dict(TELESCOP="dish"))
                self.assertFalse({"BZERO", "CHECKSUM", "ZIMAGE", "TFORM1"} & set(header))
                self.assertIn("--noise-level 3%", "".join(line.ljust(72) for line in header["HISTORY"]))
                self.assertEqual(file[0].shape, values.shape)

    def test_a_calibration_is_carried_over_and_used(self):
        stack = blurred((8, 24, 24))
        optics = "widefield:na=1.2,index=1.33,wavelength=0.5"
        expected = self.solved(f"b.npy --psf {optics},pixel=0.125,step=0.375 --spacing 3,1,1", b=stack)
        tifffile.imwrite("b.tif", stack, imagej=True, resolution=(8, 8), metadata=dict(axes="ZYX", spacing=0.375, unit="\\u00B5m"))
        sizes = dict(PhysicalSizeZ=375, PhysicalSizeY=125, PhysicalSizeX=125) | {f"PhysicalSize{axis}Unit": "nm" for axis in "ZYX"}
        tifffile.imwrite("b.ome.tif", stack, metadata=dict(axes="ZYX", **sizes))
        mrcfile.write("b.mrc", stack, voxel_size=(1250, 1250, 3750))
        for name in ("b.tif", "b.ome.tif", "b.mrc"):
            self.assertIn("--spacing 3,1,1", self.succeeds(f"deblur {name} --psf {optics} -o x{name}"))
            self.reads(f"x{name}", expected, tolerance=1e-3)
        with tifffile.TiffFile("xb.tif") as file:
            self.assertEqual((file.imagej_metadata["spacing"], file.pages[0].tags["XResolution"].value), (0.375, (8, 1)))
            self.assertIn("--psf widefield:na", file.imagej_metadata["history"])
        pixels = tifffile.xml2dict(tifffile.tiffcomment("xb.ome.tif"))["OME"]["Image"]["Pixels"]
        self.assertEqual({key: pixels[key] for key in sizes}, sizes)
        with mrcfile.open("xb.mrc") as file:
            self.assertEqual(file.voxel_size.item(), (1250, 1250, 3750))

    def test_a_psf_with_other_pixels_is_resampled(self):
        image = blurred((48, 48))
        tifffile.imwrite("b.tif", image, resolution=(1e5, 1e5), resolutionunit="CENTIMETER")
        tifffile.imwrite("p.tif", gaussian(3.6, 2, 15).astype("f4"), imagej=True, resolution=(30, 30), metadata=dict(unit="micron"))
        line = "--prior exponential:l=3 --noise-std 1 --mu 0.01"
        right = self.solved(f"b.tif {GAUSSIAN} {line}")
        errors = [np.linalg.norm(self.solved(f"b.tif --psf p.tif {line} {flag}") - right) for flag in ("", "--psf-scale 1")]
        self.assertLess(errors[0], errors[1] / 10)
        self.assertIn("0.03333×0.03333 µm and the data's are 0.1×0.1", self.succeeds("deblur b.tif --psf p.tif -o x.tif"))
        with tifffile.TiffFile("x.tif") as file:
            self.assertEqual((file.pages[0].resolution, file.pages[0].resolutionunit), ((1e5, 1e5), tifffile.RESUNIT.CENTIMETER))

    def test_a_users_text_stays_text(self):
        name = 'a<"&\nimages=9 é.tif'
        for options in (dict(imagej=True), dict(ome=True), {}):
            tifffile.imwrite(name, blurred((2, 20, 24)), metadata=dict(axes="TYX"), **options)
            self.assertEqual(pnt("deblur", name, *GAUSSIAN.split(), "-o", "x.tif").returncode, 0)
            self.assertEqual(json.loads(pnt("convert", "x.tif", "--json").stdout)["shape"], [2, 20, 24])
            self.assertEqual(tifffile.imread("x.tif").shape, (2, 20, 24))
            Path(name).unlink()
