"""Jobs under Open MPI and MPICH, on loopback only, against the same jobs in one process."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import h5py
import numpy as np
import scipy.io
import scipy.ndimage
import scipy.sparse
import tifffile
from files import PNT, FileTest, is_writing, pnt, tool
from PIL import Image

OPEN_MPI = "mpiexec.openmpi --allow-run-as-root --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo"
MPICH = "mpiexec.mpich -launcher fork -hosts 127.0.0.1 -iface lo -genv UCX_TLS self,sm"
CONE = "--angles 0:360 --geometry cone --source-origin 120 --source-detector 120"
RANDOM = np.random.default_rng(0)


def cone(rows, detectors=56, views=48, source=120.0):
    """Line integrals of two balls, with a little noise."""
    turn = np.radians(np.arange(views) * 360 / views)[:, None, None]
    u, z = np.arange(detectors) - (detectors - 1) / 2, ((rows - 1) / 2 - np.arange(rows))[:, None]
    total = 0.01 * RANDOM.standard_normal((views, rows, detectors))
    for x, y, height, radius in (0, 0, 0, 0.35 * detectors), (6, 4, 2, 5):
        across, deep = x * np.cos(turn) + y * np.sin(turn), y * np.cos(turn) - x * np.sin(turn) + source
        along = (across * u + deep * source + height * z) ** 2 / (u**2 + source**2 + z**2)
        total += 0.04 * np.sqrt(np.maximum(radius**2 - (across**2 + deep**2 + height**2 - along), 0))
    return total


def blurred(shape, sigmas):
    scene = scipy.ndimage.gaussian_filter(RANDOM.standard_normal(shape), [3 * sigma for sigma in sigmas]) > 0
    return np.round(scipy.ndimage.gaussian_filter(40 + 150.0 * scene, sigmas) + 2 * RANDOM.standard_normal(shape))


def read(path):
    if path.endswith(".png"):
        return np.asarray(Image.open(path), float)
    if path.endswith(".h5"):
        with h5py.File(path) as file:
            return file["data"][()]
    return tifffile.imread(path) if path.endswith(".tif") else np.load(path)


class Ranks(FileTest):
    launcher = OPEN_MPI

    def setUp(self):
        super().setUp()
        RANDOM.bit_generator.state = np.random.default_rng(0).bit_generator.state

    def launch(self, count, *command, **options):
        line = [*self.launcher.split(), "-n", str(count), *command]
        return subprocess.Popen(line, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)

    def shared(self, count, line, code=0, **options):
        process = self.launch(count, PNT, *line.split(), "--mpi", **options)
        out, said = process.communicate(timeout=120)
        self.assertEqual(process.returncode, code, out + said)
        return out, said

    def agrees(self, count, line, outputs="-o x.npy", tolerance=1e-4):
        """Returns what the ranks said."""
        alone = pnt(*f"{line} {outputs} --json".split())
        self.assertEqual(alone.returncode, 0, alone.stderr)
        expected = {path: read(path) for path in outputs.split()[1::2] if not path.endswith(".html")}
        for path in expected:
            os.remove(path)
        out, said = self.shared(count, f"{line} {outputs} --json")
        for path, values in expected.items():
            self.assertEqual(read(path).shape, values.shape)
            self.assertLessEqual(np.linalg.norm(read(path) - values), tolerance * np.linalg.norm(values), f"{line}: {path}")
        one, many = json.loads(alone.stdout), json.loads(out)
        self.assertEqual(many["ranks"], count)
        self.assertEqual(len(many.get("frames", [])), len(one.get("frames", [])))
        for key in "n", "m", "prior", "bounds", "status", "set_aside", "warnings":
            self.assertEqual(many[key], one[key], key)
        for key in "lambda", "noise_std", "residual_squared", "relative_error", "posterior_std":
            np.testing.assert_allclose(many.get(key) or 0, one.get(key) or 0, rtol=1e-3, err_msg=key)
        return said

    def both_agree_in(self, script):
        environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[2] / "python")}
        process = self.launch(2, sys.executable, "-B", script, env=environment)
        out, said = process.communicate(timeout=60)
        self.assertEqual(("agreed 0" in out, "agreed 1" in out, process.returncode), (True, True, 0), said)

    def interrupted(self, stop):
        np.save("s.npy", cone(6000, 32, 12))
        line = "tomo s.npy --angles 0:360 --stack projections --size 300 --memory 150M -o x.npy --mpi"
        process = self.launch(2, PNT, *line.split())
        while not any(map(is_writing, ranks := ranks_of(line))):
            self.assertIsNone(process.poll())
            time.sleep(0.02)
        stop(process, next(rank for rank in ranks if not is_writing(rank)))
        process.communicate(timeout=20)
        time.sleep(0.2)
        self.assertEqual((os.listdir(), ranks_of(line)), (["s.npy"], []))


def ranks_of(line):
    found = subprocess.run(["pgrep", "-fx", f"{PNT} {line}"], capture_output=True, text=True)
    return [int(pid) for pid in found.stdout.split()]


class EachMpi(Ranks):
    def test_a_cone_is_split_with_its_error_bars(self):
        np.save("c.npy", cone(21))
        self.agrees(3, f"tomo c.npy {CONE} --samples 2", "-o x.npy --std-out s.h5 --samples-out d.npy --report r.html")
        self.assertIn("middle view", Path("r.html").read_text())

    def test_a_matrix_is_split_with_its_learning_and_error_bars(self):
        matrix = np.exp(-np.subtract.outer(np.arange(203) / 2, np.arange(101)) ** 2 / 18)
        np.save("a.npy", matrix)
        np.save("b.npy", matrix @ np.sin(np.arange(101) / 9) + 0.05 * RANDOM.standard_normal(203))
        self.agrees(3, "solve --matrix a.npy --data b.npy", "-o x.npy --std-out s.npy")

    def test_bad_input_on_one_rank_is_one_message(self):
        matrix = RANDOM.random((30, 8))
        matrix[29, 3] = np.nan
        np.save("a.npy", matrix)
        np.save("b.npy", np.ones(30))
        out, said = self.shared(3, "solve --matrix a.npy --data b.npy -o x.npy", code=2)
        self.assertEqual((out, said.count("pnt:")), ("", 1), said)
        self.assertIn("row 29, column 3", said)
        self.assertEqual(sorted(os.listdir()), ["a.npy", "b.npy"])

    def test_ctrl_c_leaves_nothing(self):
        self.interrupted(lambda launcher, _: launcher.send_signal(signal.SIGINT))

    def test_a_killed_rank_leaves_nothing(self):
        self.interrupted(lambda _, rank: os.kill(rank, signal.SIGKILL))

    def test_python_shares_a_matrix_and_a_stack_and_outlives_an_error(self):
        Path("job.py").write_text(
            "import numpy as np, pnt\n"
            "random = np.random.default_rng(0)\n"
            "a, stack = random.random((40, 20)), random.random((3, 30, 30))\n"
            "b = a @ np.sin(np.arange(20) / 3) + 0.1 * random.standard_normal(40)\n"
            "bad = stack.copy()\n"
            "bad[2, 5, 5] = np.inf\n"
            "try:\n"
            "    pnt.deblur(bad, 'gaussian:sigma=1', prior='identity', mu=1, noise_std=1, mpi=True)\n"
            "except (ValueError, RuntimeError) as failure:\n"
            "    assert 'infinite' in str(failure)\n"
            "    for run in (lambda **k: pnt.solve(a, b, **k), lambda **k: pnt.deblur(stack, 'gaussian:sigma=1', **k)):\n"
            "        one, many = run(std=True), run(std=True, mpi=True)\n"
            "        assert np.allclose(one.x, many.x, atol=1e-5) and np.allclose(one.std, many.std, atol=1e-5)\n"
            "    print(f'agreed {pnt.mpi_rank()}')\n"
        )
        self.both_agree_in("job.py")


class UnderMpich(EachMpi):
    launcher = MPICH


class Jobs(Ranks):
    def test_a_scans_slices_are_the_same_bits(self):
        np.save("s.npy", cone(40, source=1e6))
        self.agrees(2, "tomo s.npy --angles 0:360 --stack projections", "-o x.tif --std-out e.npy --report r.html", tolerance=0)
        self.agrees(4, "tomo s.npy --angles 0:360 --stack projections --slices 19:22 --noise-level 2%", tolerance=1e-6)

    def test_a_folder_of_raw_views_finds_its_flat_and_its_axis(self):
        os.mkdir("views")
        for index, view in enumerate(RANDOM.poisson(5000 * RANDOM.uniform(0.9, 1.1, (48, 1, 1)) * np.exp(-cone(18)))):
            tifffile.imwrite(f"views/v{index}.tif", view.astype("u2"))
        self.agrees(4, f"tomo views {CONE} --flat auto --center auto")
        self.agrees(2, f"tomo views {CONE} --flat auto --method fbp")

    def test_a_cone_with_few_rows_or_another_prior_is_solved_too(self):
        np.save("c.npy", cone(3, 24, 16))
        self.assertIn("one rank solves it", self.agrees(4, f"tomo c.npy {CONE}"))
        self.assertIn("each holds the whole", self.agrees(2, f"tomo c.npy {CONE} --prior exponential:l=4 --mu 100", tolerance=1e-3))

    def test_a_stack_of_pictures_learns_once(self):
        stack = blurred((5, 72, 80), (0, 1.5, 1.5))
        stack[0, 9, 9], stack[4, 5, 5] = np.nan, -3
        np.save("s.npy", stack)
        np.save("t.npy", np.nan_to_num(stack))
        for count, flags in (2, ""), (7, "--prior smooth --truth t.npy"), (3, "--prior tv --noise-level 2%"):
            said = self.agrees(count, f"deblur s.npy --psf gaussian:sigma=1.5 {flags}", "-o x.h5 --std-out e.npy", tolerance=1e-9)
            self.assertEqual(said.count("1 of 28,800 values are NaN"), 1)

    def test_colour_is_shared_by_channels_unless_they_are_solved_together(self):
        Image.fromarray(blurred((72, 80, 3), (1.5, 1.5, 0)).astype("u1")).save("c.png")
        for prior in "smooth", "patches":
            self.agrees(3, f"deblur c.png --psf gaussian:sigma=1.5 --prior {prior}", "-o x.png --report r.html", tolerance=0)

    def test_a_hyperstack_keeps_its_axes(self):
        for axes, shape, count in ("TZCYX", (2, 8, 2, 32, 36), 3), ("ZCYX", (8, 3, 32, 36), 2):
            stack = blurred(shape, [float(letter in "ZYX") for letter in axes])
            tifffile.imwrite("h.tif", stack.astype("u2"), imagej=True, metadata={"axes": axes})
            np.save("p.npy", scipy.ndimage.gaussian_filter(np.pad([[[1.0]]], 2), 1))
            self.agrees(count, "deblur h.tif --psf p.npy --prior roughness", "-o x.tif --report r.html", tolerance=1e-6)
            with tifffile.TiffFile("x.tif") as file:
                self.assertEqual(file.series[0].axes, axes)

    def test_a_sparse_matrix_is_split_in_any_format_and_with_ranks_to_spare(self):
        matrix = scipy.sparse.random(90, 40, 0.2, "csr", random_state=0)
        scipy.sparse.save_npz("a.npz", matrix)
        scipy.io.mmwrite("a.mtx", matrix)
        np.save("b.npy", matrix @ np.sin(np.arange(40) / 5) + 0.05 * RANDOM.standard_normal(90))
        self.agrees(3, "solve --matrix a.npz --data b.npy --prior tv --mu 1 --noise-std 0.05", tolerance=1e-3)
        self.agrees(2, "solve --matrix a.mtx --data b.npy")
        self.agrees(2, "solve --matrix a.mtx --data b.npy --prior matern:l=5,nu=1.5 --noise-std 0.05")
        np.savetxt("a.csv", [[1.5, 2], [3, 1], [1, 1]], delimiter=",")
        np.save("b.npy", [3, 4.1, 2])
        self.agrees(4, "solve --matrix a.csv --data b.npy --prior identity --mu 1 --noise-std 0.1")

    def test_a_mistyped_flag_and_an_unwritable_output_are_refused_once(self):
        np.save("s.npy", cone(5))
        for flags in "--angels 0:360", "--angles 0:360 --stack projections -o nowhere/x.npy":
            said = self.shared(3, f"tomo s.npy {flags}", code=2)[1]
            self.assertEqual((said.count("pnt:"), said.count("pnt: rank")), (1, 0))

    def test_a_frame_with_no_data_is_named_as_in_one_process(self):
        stack = blurred((5, 30, 30), (0, 1, 1))
        stack[4] = np.nan
        np.save("s.npy", stack)
        line = "deblur s.npy --psf gaussian:sigma=1"
        for said in pnt(*line.split()).stderr, self.shared(3, line, code=2)[1]:
            self.assertIn("s.npy, frame 4: every datum is left out", said)

    def test_no_mpi_and_the_wrong_one_are_named(self):
        _, said = self.shared(2, "tomo s.npy", code=2, env={**os.environ, "PNT_MPI_LIBRARY": "libnone.so"})
        self.assertEqual(said.count("openmpi-bin"), 1)
        _, said = self.shared(2, "tomo s.npy", code=2, env={**os.environ, "PNT_MPI_LIBRARY": "libmpich.so.12", "UCX_TLS": "self,sm"})
        self.assertIn("2 ranks were started, but MPI sees one", said)

    def test_the_library_beside_the_launcher_comes_before_the_systems(self):
        os.makedirs("own/bin")
        os.makedirs("own/lib")
        for program in "mpiexec.mpich", "hydra_pmi_proxy":
            shutil.copy(shutil.which(program), "own/bin")
        shutil.copy(next(Path("/usr/lib").glob("*/libmpich.so.12")), "own/lib")
        self.launcher = f"{os.getcwd()}/own/bin/{MPICH} -genv LD_DEBUG files"
        np.save("s.npy", cone(2, 16, 12))
        _, said = self.shared(2, "tomo s.npy --angles 0:360 --stack projections")
        self.assertIn(f"{os.getcwd()}/own/lib/libmpich.so.12", said)

    def test_a_program_that_has_started_mpi_keeps_it(self):
        Path("job.py").write_text(
            "from mpi4py import MPI\n"
            "import numpy as np, pnt\n"
            "random = np.random.default_rng(0)\n"
            "a = random.random((40, 20))\n"
            "b = a @ np.exp(np.sin(np.arange(20) / 3)) + 0.1 * random.standard_normal((3, 40))\n"
            "for model in a, pnt.Nonlinear(lambda x: a @ np.exp(x), lambda x: a * np.exp(x), np.zeros(20)):\n"
            "    assert np.allclose(pnt.solve(model, b).x, pnt.solve(model, b, mpi=True).x, atol=1e-5)\n"
            "assert (MPI.COMM_WORLD.allreduce(1), MPI.COMM_WORLD.rank) == (2, pnt.mpi_rank())\n"
            "print(f'agreed {pnt.mpi_rank()}')\n"
        )
        self.both_agree_in("job.py")

    def test_c_takes_a_transport_of_its_own(self):
        root = Path(__file__).parents[2]
        library = root / "python/pnt"
        linking = f"-I {library} -L {library} -lpnt -Wl,-rpath,{library}"
        tool(f"clang -std=c11 -Wall -Wextra -Werror {root}/tests/native/ranks.c {linking} -o ranks")
        self.assertEqual(subprocess.run(["./ranks"], capture_output=True, text=True, timeout=30).stdout, "5 11 17\n")

    def test_without_the_flag_no_mpi_is_loaded(self):
        run = subprocess.run([PNT, "demo", "heat", "--size", "50"], capture_output=True, text=True, env={**os.environ, "LD_DEBUG": "libs"})
        self.assertEqual(("libc.so" in run.stderr, "libmpi" in run.stderr), (True, False))
