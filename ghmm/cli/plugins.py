"""`ghmm plugins`."""

import json
import warnings
from collections.abc import Sequence
from typing import Any

import click

from ghmm.cli.options import given_plugins, plugin_option
from ghmm.components.registry import HOOKS, Entry, Registry, clash
from ghmm.components.settings import parameters
from ghmm.corrector import Corrector, load
from ghmm.model import Model
from ghmm.support.printable import printable

_SLIPS_SHOWN = 20


def _record(entry: Entry) -> dict[str, Any]:
    settings = list(parameters(entry.factory) or ())
    if entry.kind == "rescorer" and settings[:1] == ["texts"]:  # a plain function's input is no setting
        del settings[0]
    return {"kind": entry.kind, "name": entry.name, "plugin": entry.plugin, "settings": settings}


def _used_by(model: Model) -> list[dict[str, Any]]:
    """A record for each of the model's components, with the names of the settings that it stores."""
    by_kind = {
        "generator": model.generators,
        "error model": model.error_models,
        "feature": model.features,
        "rescorer": model.rescorers,
    }
    return [
        {"kind": kind, "name": component.name, "plugin": component.plugin, "settings": list(component.settings)}
        for kind, components in by_kind.items()
        for component in components
    ]


def _table(heading: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [list(map(printable, row)) for row in (heading, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _component_table(records: list[dict[str, Any]]) -> str:
    rows = [(row["kind"], row["name"], row["plugin"], ", ".join(row["settings"])) for row in records]
    return _table(("kind", "name", "plugin", "settings"), rows)


def _show_model(corrector: Corrector, every_slip: bool, as_json: bool) -> None:
    model, slips = corrector.model, corrector.slips
    if as_json:
        click.echo(json.dumps({"components": _used_by(model), "slips": [slip._asdict() for slip in slips]}))
        return
    shown = slips if every_slip else slips[:_SLIPS_SHOWN]
    rows = [(repr(slip.intended), repr(slip.typed), f"{slip.seen:.1f}", f"{slip.probability:.2g}") for slip in shown]
    click.echo(_component_table(_used_by(model)))
    if slips:
        click.echo("\n" + _table(("intended", "typed", "seen", "probability"), rows))
    if len(shown) < len(slips):
        click.echo(f"and {len(slips) - len(shown):,} more learned slips; --slips lists them all")
    elif every_slip and not slips:
        click.echo("\nThis model has learned no slips.")


@click.command("plugins")
@plugin_option
@click.option("--model", metavar="MODEL", help="List what this model uses instead, and the slips that it has learned.")
@click.option(
    "--slips", "every_slip", is_flag=True, help=f"With --model: every slip, not the commonest {_SLIPS_SHOWN}."
)
@click.option(
    "--json",
    "as_json",
    is_flag=True,
    help='Write one JSON object, with "registered" and "faults"; with --model, "components" and "slips".',
)
def command(model: str | None, every_slip: bool, as_json: bool) -> None:
    """List what the installed plugins register, or what a model uses.

    A plugin that cannot be loaded, and a name that two plugins claim, each give a warning.

    \b
    Examples:
      ghmm plugins
      ghmm plugins --plugin my_errors.py --json
      ghmm plugins --model scans.ghmm --slips
    """
    if model is not None:
        _show_model(load(model, given_plugins()), every_slip, as_json)
        return
    if every_slip:
        raise click.UsageError("--slips needs --model.")
    registry = Registry(given_plugins())
    claims = [registry.claims(kind, name) for kind in HOOKS for name in registry.names(kind)]
    records = [_record(entry) for entries in claims for entry in entries]
    faults = [*registry.faults.values(), *(str(clash(entries)) for entries in claims if len(entries) > 1)]
    click.echo(json.dumps({"registered": records, "faults": faults}) if as_json else _component_table(records))
    for fault in faults:
        warnings.warn(fault, stacklevel=1)
