"""setup.py, on a project of one tiny kernel in a plugin."""

import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

pytest.importorskip("Cython")


def test_a_module_is_compiled_again_only_when_its_sources_change(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(Path(__file__).parents[1] / "setup.py", tmp_path)
    Path("pyproject.toml").write_text(
        '[project]\nname = "toy"\nversion = "1"\n[tool.setuptools.packages.find]\nwhere = ["plugins"]\n'
    )
    package = Path("plugins/ghmm_toy")
    package.mkdir(parents=True)
    orphan = package / f"removed{sysconfig.get_config_var('EXT_SUFFIX')}"
    for name, text in {
        "__init__.py": "",
        orphan.name: "",
        "kernel.pyx": "from ghmm_toy.shared cimport UNITS\nVALUE = 10 + UNITS\n",
        "shared.pxd": 'cdef extern from "units.h":\n    const int UNITS\n',
        "units.h": "#define UNITS 1\n",
    }.items():
        (package / name).write_text(text)

    def build():
        """Whether it compiled, and the module's value."""
        log = subprocess.check_output([sys.executable, "setup.py", "build_ext", "--inplace"], text=True)
        code = "from ghmm_toy.kernel import VALUE; print(VALUE)"
        return "Cythonizing" in log, int(subprocess.check_output([sys.executable, "-c", code], cwd="plugins"))

    assert build() == (True, 11)
    assert not orphan.exists()
    (package / "kernel.pyx").touch()
    assert build() == (False, 11)
    (package / "units.h").write_text("#define UNITS 2\n")  # reached only through the .pxd file
    assert build() == (True, 12)
