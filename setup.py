"""Compiles every .pyx file; the rest of the build is in pyproject.toml.

pip builds in a new temporary environment each time, so timestamps and include paths cannot tell what is up to date.
Each compiled module is kept in build/compiled instead, under a hash of everything that went into it.
"""

import hashlib
import os
import re
import shutil
import sys
import sysconfig
from pathlib import Path

import Cython
import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CACHE = Path("build/compiled")
MODULE_SUFFIX = sysconfig.get_config_var("EXT_SUFFIX")
COMPILER_VARIABLES = ["CC", "CXX", "CFLAGS", "CXXFLAGS", "CPPFLAGS", "LDFLAGS", "ARCHFLAGS", "MACOSX_DEPLOYMENT_TARGET"]
DEPENDENCY = re.compile(r"^.*\b(?:cimport|include|extern from)\b *(?:\([^)]*|.*)", re.MULTILINE)
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

if sys.platform == "win32":
    COMPILER_FLAGS, LINKER_FLAGS = [], []
else:
    # Fused multiply-add would let ties break differently from one processor to the next.
    COMPILER_FLAGS = ["-O3", "-g0", "-ffp-contract=off"]
    LINKER_FLAGS = ["-s"] if sys.platform == "linux" else []


def project_files(pattern: str) -> list[Path]:
    return sorted([*Path("ghmm").rglob(pattern), *Path("plugins").rglob(pattern)])


def extension(source: Path) -> Extension:
    return Extension(
        ".".join(source.with_suffix("").parts).removeprefix("plugins."),
        [source.as_posix()],
        include_dirs=[numpy.get_include(), source.parent.as_posix()],
        define_macros=[("NPY_NO_DEPRECATED_API", "NPY_2_0_API_VERSION")],
        extra_compile_args=list(COMPILER_FLAGS),
        extra_link_args=list(LINKER_FLAGS),
    )


def with_dependencies(source: Path) -> list[Path]:
    """`source`, its own .pxd file, and every shared file named in a cimport or include of those, recursively."""
    shared = [path for pattern in ("*.pxd", "*.pxi", "*.h") for path in project_files(pattern)]
    found = [source, *(path for path in shared if path == source.with_suffix(".pxd"))]
    for path in found:  # which grows meanwhile
        names = set(re.findall(r"\w+", " ".join(DEPENDENCY.findall(path.read_text("utf-8")))))
        found += [other for other in shared if other.stem in names and other not in found]
    return found


def fingerprint(module: Extension, debug: bool) -> str:
    """A hash of the module's source, what that cimports or includes, this file and the tools."""
    sources = [path.read_bytes() for path in with_dependencies(Path(module.sources[0]))]
    tools = [sys.version, sysconfig.get_platform(), Cython.__version__, numpy.__version__, debug]
    settings = [os.environ.get(name) for name in COMPILER_VARIABLES]
    return hashlib.sha256(repr([sources, Path("setup.py").read_bytes(), tools, settings]).encode()).hexdigest()


class CachedBuild(build_ext):
    """Runs Cython and then the compiler, each on all cores, for the modules that the cache lacks."""

    def run(self) -> None:
        self.force = True  # the cache decides, and not timestamps
        self.parallel = self.parallel or CORES
        self.cached = {
            module.name: CACHE / module.name / (fingerprint(module, bool(self.debug))[:16] + MODULE_SUFFIX)
            for module in self.extensions
        }
        missing = {module.name: module for module in self.extensions if not self.cached[module.name].exists()}
        for translated in cythonize(
            list(missing.values()),
            build_dir="build/cython",
            include_path=[".", "plugins"],
            force=True,
            nthreads=self.parallel if len(missing) > 1 else 0,
            # Without `binding`, a function is a plain built-in, which saves a fifth of the compiler's time.
            compiler_directives={"language_level": 3, "binding": False},
        ):
            vars(missing[translated.name]).update(vars(translated))
            if translated.language == "c++" and sys.platform != "win32":
                missing[translated.name].extra_compile_args.append("-std=c++17")
        self.remove_orphans()
        super().run()

    def build_extension(self, module: Extension) -> None:
        cached, built = self.cached[module.name], Path(self.get_ext_fullpath(module.name))
        built.unlink(missing_ok=True)
        if cached.exists():
            built.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(cached, built)
            return
        super().build_extension(module)
        cached.parent.mkdir(parents=True, exist_ok=True)
        for outdated in cached.parent.glob(f"*{MODULE_SUFFIX}"):
            outdated.unlink()
        # Renamed into place, so that an interrupted build leaves no half of a module.
        Path(shutil.copy(built, cached.with_suffix(".partial"))).replace(cached)

    def remove_orphans(self) -> None:
        """Deletes compiled modules whose .pyx file is gone. Python would prefer one to a .py file of its name."""
        for path in [*project_files(f"*{MODULE_SUFFIX}"), *Path(self.build_lib).rglob(f"*{MODULE_SUFFIX}")]:
            relative = path.relative_to(self.build_lib) if path.is_relative_to(self.build_lib) else path
            if ".".join(relative.parts).removeprefix("plugins.").removesuffix(MODULE_SUFFIX) not in self.cached:
                path.unlink()


if __name__ == "__main__":
    setup(ext_modules=list(map(extension, project_files("*.pyx"))), cmdclass={"build_ext": CachedBuild})
