"""Compiles every .pyx file; the rest of the build is in pyproject.toml."""

import os
import sys
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup


def extension(source: Path) -> Extension:
    return Extension(
        ".".join(part for part in source.with_suffix("").parts if part != "plugins"),
        [source.as_posix()],
        include_dirs=[numpy.get_include()],
        define_macros=[("NPY_NO_DEPRECATED_API", "NPY_2_0_API_VERSION")],
        # Fused multiply-add would let ties break differently from one processor to the next.
        extra_compile_args=[] if sys.platform == "win32" else ["-O3", "-g0", "-ffp-contract=off"],
    )


sources = sorted([*Path("ghmm").rglob("*.pyx"), *Path("plugins").rglob("*.pyx")])
setup(
    ext_modules=cythonize([extension(source) for source in sources], build_dir="build/cython", language_level=3),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
