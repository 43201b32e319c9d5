"""`ghmm plugins`."""

import json
import warnings
from typing import Any

import click

from ghmm.cli.options import given_plugins, plugin_option
from ghmm.components.registry import HOOKS, Entry, Registry, clash
from ghmm.components.settings import parameters


def _record(entry: Entry) -> dict[str, Any]:
    settings = list(parameters(entry.factory) or ())
    return {"kind": entry.kind, "name": entry.name, "plugin": entry.plugin, "settings": settings}


def _table(records: list[dict[str, Any]]) -> str:
    rows = [("kind", "name", "plugin", "settings")]
    rows += [(row["kind"], row["name"], row["plugin"], ", ".join(row["settings"])) for row in records]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


@click.command("plugins")
@plugin_option
@click.option("--json", "as_json", is_flag=True, help='Write one JSON object, with "registered" and "faults".')
def command(as_json: bool) -> None:
    """List what the installed plugins register.

    A plugin that cannot be loaded, and a name that two plugins claim, each give a warning.

    \b
    Examples:
      ghmm plugins
      ghmm plugins --plugin my_errors.py --json
    """
    registry = Registry(given_plugins())
    claims = [registry.claims(kind, name) for kind in HOOKS for name in registry.names(kind)]
    records = [_record(entry) for entries in claims for entry in entries]
    faults = [*registry.faults.values(), *(str(clash(entries)) for entries in claims if len(entries) > 1)]
    click.echo(json.dumps({"registered": records, "faults": faults}) if as_json else _table(records))
    for fault in faults:
        warnings.warn(fault, stacklevel=1)
