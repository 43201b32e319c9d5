"""Finds the factories that plugins register."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

import pluggy

from ghmm import hookspecs
from ghmm.components.settings import check_settings
from ghmm.errors import GhmmError, unknown_name
from ghmm.support.checks import require

HOOKS = {
    "generator": "ghmm_candidate_generators",
    "error model": "ghmm_error_models",
    "feature": "ghmm_features",
    "rescorer": "ghmm_rescorers",
    "learner": "ghmm_learners",
    "model": "ghmm_models",
    "format": "ghmm_formats",
    "catalogue builder": "ghmm_catalogue_builders",
    "transcription": "ghmm_transcriptions",
}


class PluginError(GhmmError):
    """An error that already names its plugin, so that no enclosing component is blamed for it."""


class LateFactory:
    """The factory at `path`, which is "module:name". It is imported at its first use, and not at every start."""

    def __init__(self, path: str) -> None:
        self.path = path

    def __call__(self, *arguments: Any, **settings: Any) -> Any:
        return resolve_name(self.path)(*arguments, **settings)


@dataclass(frozen=True)
class Entry:
    """One registered factory.

    Attributes:
        target: What the hook gave: the factory, or a `LateFactory`.
        point: The entry point under which its plugin was found, if that is installed.
    """

    kind: str
    name: str
    plugin: str
    target: Callable[..., Any]
    point: EntryPoint | None = None

    def __str__(self) -> str:
        return f"{self.kind} {self.name!r} of plugin {self.plugin!r}"

    @property
    def factory(self) -> Callable[..., Any]:
        """What makes the component."""
        if not isinstance(self.target, LateFactory):
            return self.target
        factory: Callable[..., Any] = self.call(resolve_name, self.target.path)
        return factory

    @property
    def package(self) -> str | None:
        """The distribution that installed it."""
        return self.point.dist.name if self.point and self.point.dist else None

    def is_from(self, plugin: str | None) -> bool:
        """Whether `plugin` names its plugin, installed or passed by hand."""
        return plugin == self.plugin or (self.point is not None and plugin == self.point.value)

    def call(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
        """Runs the plugin's code, so that a failure names the plugin."""
        try:
            return function(*arguments, **keywords)
        except Exception as error:
            raise self.fault(error) from error

    def fault(self, error: Exception) -> GhmmError:
        """`error` as a GhmmError that names this plugin."""
        return PluginError(str(error) if isinstance(error, PluginError) else f"{self} failed: {describe(error)}")

    def create(self, settings: Mapping[str, Any]) -> Any:
        """Calls the factory."""
        self.call(check_settings, self.factory, settings)
        return self.call(self.factory, **settings)


class Registry:
    """The installed plugins and `plugins`.

    A fault in one of `plugins` is raised at once. A fault in an installed plugin is kept in `faults`, and raised only
    when something cannot be found.
    """

    def __init__(self, plugins: Iterable[object] = ()) -> None:
        self.plugins = tuple(plugins)
        installed, self.faults = _installed()
        self.entries = [entry for _, entries in installed for entry in entries]
        seen = [plugin for plugin, _ in installed]
        for plugin in self.plugins:
            if not any(plugin is other for other in seen):  # passing an installed plugin is no clash
                seen.append(plugin)
                self._add(entries_of(plugin))

    def _add(self, entries: list[Entry]) -> None:
        for entry in entries:
            rivals = self.claims(entry.kind, entry.name)
            if not rivals:
                self.entries.append(entry)
            elif all(rival.factory != entry.factory for rival in rivals):
                raise clash([entry, *rivals])

    def names(self, kind: str) -> list[str]:
        """The registered names of one kind."""
        return sorted({entry.name for entry in self.entries if entry.kind == kind})

    def claims(self, kind: str, name: str) -> list[Entry]:
        """Every factory of this kind and name."""
        return [entry for entry in self.entries if entry.kind == kind and entry.name == name]

    def find(self, kind: str, name: str, plugin: str | None = None) -> Entry:
        """The factory of this kind and name. Where several plugins claim the name, `plugin` settles it."""
        claims = self.claims(kind, name)
        if wanted := [entry for entry in claims if entry.is_from(plugin)]:
            return wanted[0]
        needs = f"this model needs {kind} {name!r} of plugin {plugin!r}"
        if plugin in self.faults and all(entry.point for entry in claims):
            raise GhmmError(f"{needs}, but {self.faults[plugin]}")
        if plugin is not None and len(claims) != 1:
            raise GhmmError(f"{needs}; install that, or pass it in `plugins` or with --plugin")
        if not claims:
            raise GhmmError("; ".join([str(unknown_name(kind, name, self.names(kind))), *self.faults.values()]))
        if len(claims) > 1:
            return _settle(claims)
        if plugin is not None and claims[0].point:  # one that is passed by hand is meant to stand in
            warnings.warn(f"{needs}, which is missing; using that of {claims[0].plugin!r}", stacklevel=2)
        return claims[0]

    def create(self, kind: str, name: str, settings: Mapping[str, Any]) -> Any:
        """Calls the factory of this kind and name."""
        return self.find(kind, name).create(settings)


def entries_of(plugin: object) -> list[Entry]:
    """What a plugin that is passed by hand registers."""
    name = plugin.__name__ if isinstance(plugin, ModuleType | type) else type(plugin).__name__
    entries = _entries(plugin, name)
    require(entries, f"plugin {name!r} registers nothing; a plugin is a module or object with @ghmm.hookimpl hooks")
    return entries


def clash(claims: list[Entry]) -> GhmmError:
    """The error for a name that several plugins claim."""
    plugins = " and ".join(repr(entry.plugin) for entry in claims)
    return GhmmError(f"{claims[0].kind} {claims[0].name!r} is registered by both {plugins}; rename or uninstall one")


def describe(error: BaseException) -> str:
    """An exception in one line."""
    text = " ".join(str(error).split())
    return text if isinstance(error, GhmmError) else f"{type(error).__name__}: {text}".removesuffix(": ")


def _settle(claims: list[Entry]) -> Entry:
    """What came with ghmm was there first: installing a plugin must not take "en" or "keyboard" from anyone."""
    first = next((entry for entry in claims if entry.package == "ghmm"), None)
    if first is None:
        raise clash(claims)
    warnings.warn(f"{clash(claims)}; using that of {first.plugin!r}", stacklevel=3)
    return first


def _entries(plugin: object, name: str, point: EntryPoint | None = None) -> list[Entry]:
    manager = pluggy.PluginManager("ghmm")
    manager.add_hookspecs(hookspecs)
    entries = []
    try:
        manager.register(plugin, name)
        manager.check_pending()
        for kind, hook in HOOKS.items():
            caller = getattr(manager.hook, hook)
            require(caller.get_hookimpls() or not hasattr(plugin, hook), f"{hook} lacks @ghmm.hookimpl")
            for factories in caller():
                require(isinstance(factories, Mapping), f"{hook} must return a mapping from names to factories")
                for key, factory in factories.items():
                    is_name = isinstance(key, str) and key and "@" not in key and ":" not in key
                    require(is_name, f"{hook} gave the name {key!r}; a name is text without '@' or ':'")
                    require(callable(factory), f"{hook} must give a class or a function for {key!r}, not an instance")
                    entries.append(Entry(kind, key, name, factory, point))
    except Exception as error:
        raise GhmmError(f"plugin {name!r} is faulty: {describe(error)}") from error
    return entries


@cache
def _installed() -> tuple[list[tuple[object, list[Entry]]], dict[str, str]]:
    """Each sound plugin with its entries, and the fault of each other one."""
    plugins = []
    faults = {}
    for point in sorted(entry_points(group="ghmm"), key=lambda point: point.name):
        try:
            plugin = point.load()
        except (Exception, SystemExit) as error:
            faults[point.name] = f"plugin {point.name!r} cannot be imported: {describe(error)}"
            continue
        try:
            plugins.append((plugin, _entries(plugin, point.name, point)))
        except GhmmError as error:
            faults[point.name] = str(error)
    return plugins, faults
