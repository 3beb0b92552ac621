"""The wheel holds a native library, so it is for one platform. It reaches that library through ctypes, so it suits any Python 3."""

from pathlib import Path

from setuptools import Distribution, setup

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel


class NativeDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class PlatformWheel(bdist_wheel):
    def run(self) -> None:
        if not any(Path(__file__).with_name("pnt").glob("libpnt.*")):
            raise SystemExit("The native library is missing. Build it with 'dotnet publish src/Pnt.Native -c Release -o python/pnt'.")
        super().run()

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(distclass=NativeDistribution, cmdclass={"bdist_wheel": PlatformWheel})
