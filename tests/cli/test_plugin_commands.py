import json
import shutil
import subprocess
import sys

import pytest
from click.testing import CliRunner

import tiny
from ghmm.cli import main
from plugin_helpers import EXAMPLES, run

SCANNED = "the cornputer is rnodern"
OCR = EXAMPLES / "ocr-plugin" / "ghmm_ocr.py"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A folder with the OCR example installed in it."""
    folder = tmp_path_factory.mktemp("ocr")
    source = shutil.copytree(OCR.parent, folder / "source")  # building leaves files behind
    options = ["--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir", "--disable-pip-version-check"]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", *options, "--target", folder / "site", source], check=True
    )
    return folder / "site"


def install(site, name, source):
    (site / f"{name}.py").write_text(source)
    metadata = site / f"{name}-1.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text(f"[ghmm]\n{name} = {name}\n")


def hook(name, factories):
    return f"import ghmm\n@ghmm.hookimpl\ndef {name}():\n    return {factories}\n"


def test_the_installed_ocr_plugin_corrects_through_the_real_command(site):
    assert run("correct", "--error-model", "ocr", SCANNED, path=site).stdout == "the computer is modern\n"
    assert ["error", "model", "ocr", "ghmm_ocr"] in [
        row.split()[:4] for row in run("plugins", path=site).stdout.split("\n")
    ]


def test_installing_plugins_broken_or_not_changes_no_output(site, tmp_path):
    crowded = shutil.copytree(site, tmp_path / "site")
    install(crowded, "crashes", "raise SystemExit('no licence')")
    install(crowded, "misspelt", hook("ghmm_feature", "{}"))
    install(crowded, "a_squatter", hook("ghmm_models", "{'en': dict}") + hook("ghmm_features", "{'shape': dict}"))
    arguments = ("correct", "--json", "--top", "5", SCANNED)
    before, after = run(*arguments), run(*arguments, path=crowded)
    assert (after.returncode, after.stdout) == (0, before.stdout)
    assert "warning: model 'en' is registered by both 'a_squatter' and 'ghmm_english'" in after.stderr

    listed = run("plugins", "--json", path=crowded)
    faults = json.loads(listed.stdout)["faults"]
    assert listed.stderr.splitlines() == [f"ghmm: warning: {fault}" for fault in faults]
    assert len(faults) == 4
    assert "plugin 'crashes' cannot be imported: SystemExit: no licence" in faults


def test_a_tuned_model_keeps_to_its_plugin_and_names_it_when_it_is_gone(site, tmp_path):
    model, pairs = tmp_path / "model.ghmm", tmp_path / "pairs.tsv"
    tiny.corrector().save(model)
    pairs.write_text("warrn breacl\twarm bread\ncolcl coffee\tcold coffee\n")
    tuned = run("tune", pairs, "-m", model, "-o", model, "--error-model", "ocr:rate=0.3,most=4", path=site)
    assert tuned.returncode == 0, tuned.stderr

    crowded = shutil.copytree(site, tmp_path / "site")
    install(crowded, "a_rival", hook("ghmm_error_models", "{'ocr': dict}"))
    assert run("correct", "-m", model, "the vvinclovv", path=crowded).stdout == "the window\n"
    assert "both 'a_rival' and 'ghmm_ocr'" in run("correct", "--error-model", "ocr", "a", path=crowded).stderr

    (crowded / "ghmm_ocr.py").write_text("import a_lost_dependency")
    assert "'ghmm_ocr' cannot be imported" in run("correct", "-m", model, "a", path=crowded).stderr
    gone = run("correct", "-m", model, "a")
    assert gone.returncode == 1
    assert gone.stderr.startswith("ghmm: this model needs error model 'ocr' of plugin 'ghmm_ocr'")


def invoke(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def test_every_command_that_takes_a_model_takes_components():
    helps = {command: invoke(command, "--help").stdout for command in main.list_commands(None)}
    takers = {command: shown for command, shown in helps.items() if "-m, --model" in shown}
    assert takers.keys() >= {"correct", "evaluate", "explain", "serve", "tune"}
    options = ("--error-model", "--generator", "--feature", "--plugin")
    assert [(name, option) for name in takers for option in options if f"  {option} " not in takers[name]] == []


def test_settings_reach_each_kind_of_component(tmp_path):
    tiny.corrector().save(tmp_path / "m")

    def correct(example, *arguments):
        return invoke("correct", "-m", tmp_path / "m", "--plugin", EXAMPLES / example, *arguments).stdout.strip()

    confusions = 'ocr:confusions=[["o","qq"],["x","y"]], rate=1'
    assert correct(OCR, "--error-model", confusions, "at nqqqqn") == "at noon"
    assert correct("plugin_generator.py", "--generator", "anagrams", "the rbuorah") == "the harbour"
    assert correct("plugin_features.py", "--feature", "guarded:prefix=fr", "the frery laeves") == "the frery leaves"


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["--error-model", "ocx"], 1, "unknown error model 'ocx'; known: "),
        (["--error-model", "keyboard:azerty"], 2, "'azerty' is not KEY=VALUE"),
        (["--error-model", "keyboard:layout=['a']"], 2, "layout: not valid JSON"),
        (["--generator", "split:limit=many"], 1, "'limit' must be a whole number"),
        (["--plugin", "absent.py"], 2, "does not exist"),
        (["--plugin", OCR.with_name("README.md")], 1, "is not a .py file"),
    ],
)
def test_a_mistake_in_an_option_is_one_line(arguments, status, cause):
    result = invoke("correct", "text", *arguments)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (status, "", 1)
    assert cause in result.stderr


def test_a_plugin_file_that_cannot_be_imported_is_named(tmp_path):
    (tmp_path / "unfinished.py").write_text("def")
    assert (
        "unfinished.py cannot be imported: SyntaxError"
        in invoke("plugins", "--plugin", tmp_path / "unfinished.py").stderr
    )
