"""Throwaway plugins, and the real command."""

import math
import os
import subprocess
import sys
from pathlib import Path
from types import ModuleType

import ghmm
import tiny
from ghmm.components.registry import HOOKS

EXAMPLES = Path(__file__).parents[1] / "examples"


class Swaps:
    """An error model of whole words."""

    def __init__(self, meant=None, log_prob=-1.0):
        self.meant, self.score = meant or {"zzyzx": "harbour"}, log_prob

    def candidates(self, typed):
        return [self.meant[typed]] if typed in self.meant else []

    def log_prob(self, typed, intended):
        return self.score if self.meant.get(typed) == intended else -math.inf


class SwapsPlugin:
    @ghmm.hookimpl
    def ghmm_error_models(self):
        return {"swaps": Swaps}


def plugin(kind, factories, name="acme"):
    module = ModuleType(name)
    setattr(module, HOOKS[kind], ghmm.hookimpl(lambda: factories))
    return module


def component(**members):
    """A class with these attributes, whose functions take no `self`."""
    return type("Thing", (), {name: staticmethod(m) if callable(m) else m for name, m in members.items()})


def using(kind, factory, **settings):
    """The tiny corrector with `factory` switched on, as "thing" of the plugin "acme"."""
    corrector = ghmm.Corrector(tiny.model(), [plugin(kind, {"thing": factory})])
    return getattr(corrector, f"with_{kind.replace(' ', '_')}")("thing", **settings)


def run(*arguments, path=None):
    """The real command, with the packages in the folder `path` installed."""
    environment = os.environ | ({"PYTHONPATH": str(path)} if path else {})
    command = [sys.executable, "-m", "ghmm", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=environment, check=False, timeout=120)
