"""The C library's own promises: its header, its structs, its memory and its threads. PYTHONPATH must find the Python module."""

import ctypes
import re
import subprocess
import sys
import textwrap
import unittest

import numpy as np
import surface
from pnt import _native, _structs, _values
from pnt._native import Scope, call
from pnt._structs import AnswerStruct, BlurStruct, FrameStruct, SettingsStruct

SIGNAL = np.sin(np.arange(200) / 9) + 0.05 * np.random.default_rng(0).standard_normal(200)


def deblur(scope, data=SIGNAL, settings=None):
    return scope.create("inversion_deblur", _values.array(scope, data, "data"), BlurStruct(psf_name=b"gaussian:sigma=2"), settings)


def solution(inversion, later=None):
    answer = AnswerStruct()
    call("invert", inversion, later, None, answer)
    return np.array(answer.solution.values[: SIGNAL.size])


def output_of(program):
    line = [sys.executable, "-W", "ignore", "-c", textwrap.dedent(program)]
    return subprocess.run(line, check=True, stdout=subprocess.PIPE, text=True).stdout


class Surface(unittest.TestCase):
    def test_the_header_and_the_python_names_are_as_recorded(self):
        for stem, facts in surface.RECORDS.items():
            with self.subTest(stem.name):
                found, shipped = set(facts()), surface.recorded(stem, "Shipped")
                self.assertEqual(shipped - found, set(), "Something that was released has changed.")
                self.assertEqual(found - shipped, surface.recorded(stem, "Unshipped"), "Run surface.py to record an addition.")

    def test_the_header_declares_what_the_library_exports(self):
        declared = set(re.findall(r"^\w[\w ]+[ *](pnt_\w+)\(", surface.HEADER.read_text(), re.MULTILINE))
        symbols = subprocess.run(["nm", "-D", "--defined-only", _native._library._name], check=True, capture_output=True, text=True)
        self.assertEqual(declared, set(re.findall(r"pnt_\w+", symbols.stdout)))

    def test_pythons_structs_and_constants_are_the_headers(self):
        facts = []
        for name in ("array", "progress", "settings", "blur", "scan", "answer", "frame"):
            struct = getattr(_structs, f"{name.title()}Struct")
            offsets = {"lambda" if field == "lam" else field: getattr(struct, field) for field, _ in struct._fields_}
            facts += [f"offsetof(pnt_{name}, {field}) == {place.offset}" for field, place in offsets.items()]

            # A later field must not land in what an older program left as padding.
            facts.append(f"sizeof(pnt_{name}) == {sum(place.size for place in offsets.values())}")
        lists = {"": "STATUSES", "BOUNDARY_": "BOUNDARIES", "GEOMETRY_": "GEOMETRIES", "AXES_": "AXES", "AXIS_": "DIRECTIONS"}
        lists |= {"OUTLIERS_": "SWITCHES", "RINGS_": "SWITCHES"}
        lists |= {f"{kind}_": f"{kind}S" for kind in ("RULE", "METHOD", "PRECONDITIONER", "STACK", "STAGE", "WARNING")}
        for prefix, names in lists.items():
            facts += [f"PNT_{prefix}{name.upper().replace('-', '_')} == {i}" for i, name in enumerate(getattr(_structs, names)) if name]
        source = '#include <stddef.h>\n#include "pnt.h"\n' + "".join(f'static_assert({fact}, "");\n' for fact in facts)
        compiler = ["clang", "-fsyntax-only", "-x", "c++", "-I", surface.HEADER.parent, "-"]
        self.assertEqual(subprocess.run(compiler, input=source, text=True, capture_output=True).stderr, "")


class Structs(unittest.TestCase):
    def setUp(self):
        self.scope = self.enterContext(Scope())

    def test_a_shorter_struct_has_defaults_for_the_rest_and_is_not_written_past(self):
        settings = SettingsStruct(max_iter=1)
        settings.struct_size = SettingsStruct.mask.offset
        inversion = deblur(self.scope, settings=settings)
        np.testing.assert_array_equal(solution(inversion), solution(deblur(self.scope)))

        frame = FrameStruct(noise_std=-7)
        frame.struct_size = FrameStruct.noise_std.offset
        call("inversion_frame", inversion, 0, frame)
        self.assertEqual((frame.struct_size, frame.observed_count, frame.noise_std), (FrameStruct.noise_std.offset, 200, -7))

    def test_a_longer_struct_is_taken_unless_it_asks_for_something_unknown(self):
        class Later(SettingsStruct):
            _fields_ = [("unknown", ctypes.c_double)]

        deblur(self.scope, settings=Later())
        self.assertRaisesRegex(ValueError, "later library", deblur, self.scope, settings=Later(unknown=1))

    def test_a_size_that_was_not_set_is_refused(self):
        answer = AnswerStruct()
        answer.struct_size = 0
        self.assertRaisesRegex(ValueError, "struct_size of 0", call, "invert", deblur(self.scope), None, None, answer)

    def test_stale_and_null_pointers_are_errors(self):
        with Scope() as scope:
            prior, model = scope.create("prior_identity", 3), scope.create("operator_dense", 20, 10, SIGNAL)
            self.assertRaisesRegex(ValueError, "'input' is NULL", call, "apply", model, None, np.empty(20))
            self.assertRaisesRegex(RuntimeError, "another kind", call, "apply", prior, np.empty(10), np.empty(20))
            self.assertRaisesRegex(RuntimeError, "no answer", call, "inversion_frame", deblur(scope), 0, FrameStruct())
            self.assertRaisesRegex(ValueError, "data: its values are NULL", deblur, scope, None)
        self.assertRaisesRegex(RuntimeError, "freed", call, "free", model)

    def test_later_data_are_solved_with_the_first_ones_prior(self):
        for is_repeated in (False, True):
            inversion = deblur(self.scope, settings=SettingsStruct(is_repeated=is_repeated))
            first = solution(inversion)
            np.testing.assert_allclose(solution(inversion, 2 * SIGNAL), 2 * first, atol=1e-3)
            np.testing.assert_array_equal(solution(inversion), first)

    def test_the_bytes_that_it_names_are_enough(self):
        size = ctypes.c_int64()
        call("inversion_bytes", deblur(self.scope, settings=SettingsStruct(std=1)), size)
        self.assertTrue(np.isfinite(solution(deblur(self.scope, settings=SettingsStruct(std=1, memory=size.value)))).all())
        self.assertRaisesRegex(MemoryError, "Raise memory", solution, deblur(self.scope, settings=SettingsStruct(std=1, memory=10**6)))


@unittest.skipUnless(sys.platform == "linux", "These read /proc.")
class Resources(unittest.TestCase):
    def test_a_solve_and_its_posterior_stay_within_one_limit(self):
        growth = output_of("""
            import ctypes, re, struct
            import numpy as np
            from pnt._native import Scope, call

            def peak():
                return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024

            size, limit = 200_000, 120_000_000
            data, x, status = np.random.default_rng(0).standard_normal(size), np.ones(size), ctypes.c_int32()
            options = np.frombuffer(struct.pack("4i5dq8d", 0, 0, 150, 0, 1e8, 0, 0, 0, 0, limit, *[0] * 8))
            with Scope() as scope:
                blur = scope.create("operator_blur", 1, np.int32([size]), np.full(15, 1 / 15), np.int32([15]), 2)
                prior, noise = scope.create("prior_identity", size), scope.create("noise_white", size, 1.0)
                before = peak()
                solver = scope.create("solver_create", blur, prior, noise, options)
                for _ in range(2):
                    call("solve", solver, data, None, None, x, np.empty(16))
                    call("posterior", solver, 1, None, x, None, status)
                print((peak() - before) / limit)
            """)
        self.assertGreater(float(growth), 0.8)
        self.assertLess(float(growth), 1.1)

    def test_one_thread_is_one_thread(self):
        workers = output_of("""
            import glob
            import numpy as np
            import pnt

            def workers():
                return sum(open(path).read().strip() == "Pnt worker" for path in glob.glob("/proc/self/task/*/comm"))

            data = np.random.default_rng(0).standard_normal((300, 300))
            pnt.deblur(data, "gaussian:sigma=1", threads=1, noise_std=0.9, max_iter=5)
            pnt.set_threads(1)
            pnt.adjoint_mismatch(data)
            print(workers())
            pnt.solve(data, data[0], threads=3, prior="identity", mu=1)
            print(workers())
            """)
        self.assertEqual(workers.split(), ["0", "2"])
