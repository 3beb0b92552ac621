"""The packages as a stranger gets them, and the manual's examples word for word. PYTHONPATH must find the Python module."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import unittest
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
FEED = ROOT / "artifacts/packages"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)


class Manual(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        source = f'<packageSources><add key="pnt" value="{FEED}" /></packageSources>'
        (self.folder / "nuget.config").write_text(f"<configuration>{source}</configuration>")

        # An empty cache, so that an older package of the same version cannot stand in.
        self.environment = {**os.environ, "NUGET_PACKAGES": str(self.folder / "cache")}

    def shell(self, line, folder="."):
        run = subprocess.run(line, shell=True, cwd=self.folder / folder, env=self.environment, capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, f"{line}\n{run.stdout}{run.stderr}")
        return run.stdout

    def new_app(self, package):
        self.shell(f"dotnet new console -o app --no-restore && dotnet add app package {package}")

    def run_program(self, source):
        (self.folder / "app/Program.cs").write_text(source)
        return self.shell("dotnet run -p:TreatWarningsAsErrors=true", "app")

    def test_the_libraries_have_docs_and_symbols(self):
        for name in ("Pnt.Kernels", "Pnt.Solver", "Pnt.IO", "Pnt.Gallery", "Pnt.Mpi"):
            for kind, content in {"nupkg": "xml", "snupkg": "pdb"}.items():
                with zipfile.ZipFile(next(FEED.glob(f"{name}.*.{kind}"))) as package:
                    self.assertIn(f"lib/net10.0/{name}.{content}", package.namelist())

    def test_the_tool_installs_and_converges(self):
        self.shell("dotnet tool install Pnt.Cli --tool-path tool")
        self.assertIn("converged", self.shell("tool/pnt demo blurshake"))

    def test_the_readmes_first_command_converges(self):
        self.environment = dict(os.environ)
        self.assertIn("converged", self.shell(f"{blocks('README.md', 'sh')[0].splitlines()[0].split('#')[0]} -o {self.folder}/demo", ROOT))

    def test_the_solvers_examples_run_with_its_package_alone_and_native_builds_are_warned(self):
        self.new_app("Pnt.Solver")
        for source in blocks("README.md", "csharp") + [block for block in blocks("docs/library.md", "csharp") if "Pnt.IO" not in block]:
            self.assertIn("Converged", self.run_program(source))

        native = "dotnet build --no-restore -t:PrepareForBuild -r linux-x64 -p:PublishAot=true"
        self.assertIn("PNT001", self.shell(native, "app"))
        self.assertNotIn("PNT001", self.shell(f"{native} -p:IlcInstructionSet=x86-64-v3", "app"))

    def test_the_example_with_files_runs(self):
        self.new_app("Pnt.Gallery && dotnet add app package Pnt.IO")
        [source] = [block for block in blocks("docs/library.md", "csharp") if "Pnt.IO" in block]
        self.assertIn("128 by 128", self.run_program(source))

    def test_the_wheel_is_for_this_platform_and_works_alone(self):
        shutil.copytree(ROOT / "python", self.folder / "source")
        self.shell(f"{sys.executable} -m pip wheel ./source --no-deps --no-index --no-build-isolation")
        [wheel] = self.folder.glob("*.whl")
        self.assertTrue(wheel.name.endswith(f"-py3-none-{re.sub('[-.]', '_', sysconfig.get_platform())}.whl"), wheel.name)

        self.shell(f"{sys.executable} -m pip install {wheel} --no-deps --no-index --target site")
        self.environment["PYTHONPATH"] = str(self.folder / "site")
        self.assertIn("converged", self.shell(f"{sys.executable} {ROOT}/samples/python/deblur.py"))

    def test_the_worked_examples_run(self):
        self.environment["PATH"] = f"{Path(os.environ['PNT']).parent}{os.pathsep}{os.environ['PATH']}"
        self.shell(f"{sys.executable} -B {ROOT}/samples/examples/make_inputs.py")
        for line in "".join(blocks("docs/examples.md", "sh")).splitlines():
            self.assertIn("converged", self.shell(line))
        (self.folder / "example.py").write_text("\n".join(blocks("docs/examples.md", "python")))
        self.assertEqual(self.shell(f"{sys.executable} -W error example.py").count("converged"), 2)

    def test_every_link_within_the_manual_leads_somewhere(self):
        def anchors(page):
            return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in re.findall(r"^#+ (.*)", page.read_text(), re.M)}

        for page in ROOT / "README.md", *(ROOT / "docs").glob("*.md"):
            for path, anchor in re.findall(r"]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / path if path else page
                self.assertTrue(target.exists() and (not anchor or anchor in anchors(target)), f"{page.name}: {path}#{anchor}")

    def test_the_python_examples_run(self):
        (self.folder / "example.py").write_text("\n".join(blocks("docs/python-and-c.md", "python")))
        self.assertIn("converged", self.shell(f"{sys.executable} -W error example.py"))
