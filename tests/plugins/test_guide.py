import os
import re
import subprocess
import sys
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", (DOCS / "plugins.md").read_text("utf-8"), re.DOTALL | re.MULTILINE)


def test_the_guide_works_in_an_empty_folder(tmp_path):
    source = blocks("python")[0]
    assert len(source.splitlines()) <= 25
    (tmp_path / "scanned.py").write_text(source)
    (tmp_path / "pyproject.toml").write_text(blocks("toml")[0])
    script = "".join(blocks("sh"))
    offline = "python -m pip install -q --no-deps --no-build-isolation --no-index --no-cache-dir --target site ."
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    result = subprocess.run(
        ["bash", "-ec", script.replace("pip install .", f"{offline}; export PYTHONPATH=site")],
        cwd=tmp_path,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stderr
    promised = re.findall(r"^# (.*)", script, re.MULTILINE)
    assert [line for line in result.stdout.splitlines() if line.lower().startswith("please")] == promised
