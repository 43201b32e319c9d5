"""Finds the factories that plugins register."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from types import ModuleType
from typing import Any

import pluggy

from ghmm import hookspecs
from ghmm.errors import GhmmError, unknown_name

HOOKS = {
    "generator": "ghmm_candidate_generators",
    "error model": "ghmm_error_models",
    "feature": "ghmm_features",
    "learner": "ghmm_learners",
    "model": "ghmm_models",
}


@dataclass(frozen=True)
class Entry:
    """One registered factory."""

    kind: str
    name: str
    plugin: str
    factory: Callable[..., Any]

    def __str__(self) -> str:
        return f"{self.kind} {self.name!r} of plugin {self.plugin!r}"

    def call(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
        """Runs the plugin's code, so that a failure names the plugin."""
        try:
            return function(*arguments, **keywords)
        except Exception as error:
            raise self.fault(error) from error

    def fault(self, error: Exception) -> GhmmError:
        """`error`, laid at this plugin's door."""
        cause = str(error) if isinstance(error, GhmmError) else f"{type(error).__name__}: {error}"
        return GhmmError(f"{self} failed: {cause}")

    def create(self, settings: Mapping[str, Any]) -> Any:
        """Calls the factory."""
        return self.call(self.factory, **settings)


class Registry:
    """The installed plugins and `plugins`.

    A fault in one of `plugins` is raised at once. A fault in an installed plugin is kept in `faults`, and raised only
    when something cannot be found.
    """

    def __init__(self, plugins: Iterable[object] = ()) -> None:
        self.plugins = tuple(plugins)
        installed, self.faults = _installed()
        given = [entry for plugin in self.plugins for entry in _entries(plugin, _name_of(plugin))]
        # Passing a plugin that is also installed is no clash.
        self.entries = given + [entry for entry in installed if not any(_same(entry, other) for other in given)]
        for entry in given:
            self.find(entry.kind, entry.name)

    def names(self, kind: str) -> list[str]:
        """The registered names of one kind."""
        return sorted({entry.name for entry in self.entries if entry.kind == kind})

    def find(self, kind: str, name: str, plugin: str | None = None) -> Entry:
        """The factory of this kind and name. Where several plugins claim the name, `plugin` settles it."""
        found = [entry for entry in self.entries if entry.kind == kind and entry.name == name]
        found = [entry for entry in found if entry.plugin == plugin] or found
        if len(found) == 1:
            return found[0]
        if found:
            plugins = " and ".join(repr(entry.plugin) for entry in found)
            raise GhmmError(f"{kind} {name!r} is registered by both {plugins}; rename or uninstall one")
        if plugin in self.faults:
            raise GhmmError(f"this model needs {kind} {name!r}, but {self.faults[plugin]}")
        if plugin is not None:
            raise GhmmError(
                f"this model needs {kind} {name!r} of plugin {plugin!r}; install that, or pass it in `plugins`"
            )
        raise GhmmError("; ".join([str(unknown_name(kind, name, self.names(kind))), *self.faults.values()]))

    def create(self, kind: str, name: str, settings: Mapping[str, Any]) -> Any:
        """Calls the factory of this kind and name."""
        return self.find(kind, name).create(settings)


def _same(one: Entry, other: Entry) -> bool:
    return (one.kind, one.name, one.factory) == (other.kind, other.name, other.factory)


def _name_of(plugin: object) -> str:
    return plugin.__name__ if isinstance(plugin, ModuleType | type) else type(plugin).__name__


def _entries(plugin: object, name: str) -> list[Entry]:
    manager = pluggy.PluginManager("ghmm")
    manager.add_hookspecs(hookspecs)
    entries = []
    try:
        manager.register(plugin, name)
        manager.check_pending()
        for kind, hook in HOOKS.items():
            for factories in getattr(manager.hook, hook)():
                if not isinstance(factories, Mapping) or not all(
                    isinstance(key, str) and callable(factory) for key, factory in factories.items()
                ):
                    raise TypeError(f"{hook} must return a mapping from names to factories")
                entries += [Entry(kind, key, name, factory) for key, factory in factories.items()]
    except Exception as error:
        raise GhmmError(f"plugin {name!r} is faulty: {' '.join(str(error).split())}") from error
    return entries


@cache
def _installed() -> tuple[list[Entry], dict[str, str]]:
    entries: list[Entry] = []
    faults = {}
    for point in sorted(entry_points(group="ghmm"), key=lambda point: point.name):
        try:
            entries += _entries(point.load(), point.name)
        except GhmmError as error:
            faults[point.name] = str(error)
        except (Exception, SystemExit) as error:
            faults[point.name] = f"plugin {point.name!r} cannot be imported: {type(error).__name__}: {error}"
    return entries, faults
