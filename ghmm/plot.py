"""Draws a lattice as a PNG or SVG picture. Needs the extra `plot`."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ghmm.errors import GhmmError
from ghmm.inspection.lattice_view import Lattice
from ghmm.inspection.trellis_layout import Box, Link, Trellis, lay_out
from ghmm.io.streams.atomic import atomic_write
from ghmm.results import StateType
from ghmm.support.checks import require
from ghmm.support.printable import printable

try:
    import matplotlib.style
    from matplotlib import font_manager
    from matplotlib.figure import Figure
    from matplotlib.patches import FancyBboxPatch, PathPatch
    from matplotlib.path import Path as Curve
    from matplotlib.textpath import text_to_path
except ImportError as error:
    raise GhmmError(f"plotting needs matplotlib ({error}); run: pip install 'ghmm[plot]'") from error

__all__ = ["plot_trellis"]

# Outline and fill.
_COLOURS = {
    StateType.IN_WORD: ("#2b6cb0", "#dcebfa"),
    StateType.SPLIT: ("#1b8560", "#d5f2e4"),
    StateType.MERGE: ("#c76a00", "#fde8c8"),
    StateType.TRANSFER: ("#9b3fa8", "#f3dff7"),
    StateType.NULL: ("#6b7280", "#eceef1"),
}
_TEXT_COLOUR, _GREY, _UNDERLINE_COLOUR = "#1a202c", "#667085", "#d5d9e0"
_FONT, _FONT_SIZE = "DejaVu Sans", 11
# Lengths are in points, from the top left.
_MARGIN, _COLUMN_GAP = 10, 34
_HEADING_HEIGHT, _ROW_HEIGHT, _BOX_HEIGHT, _FOOT_HEIGHT, _LEGEND_HEIGHT = 32, 43, 34, 28, 22
_MIN_BOX_WIDTH, _MIN_WIDTH, _MAX_BAND_WIDTH = 48, 600, 960
_DPI = 144


def plot_trellis(lattice: Lattice, path: str | os.PathLike[str]) -> None:
    """Draws the columns, their likeliest states with posteriors, and the best path, into a .png or .svg file."""
    suffix = Path(path).suffix.lower()
    require(suffix in (".png", ".svg"), f"cannot draw {path}: the name must end in .png or .svg")
    trellis = lay_out(lattice)
    fonts, missing_glyphs = _fonts(item.label for items in (trellis.columns, trellis.boxes) for item in items)
    # An SVG holds real text, for which its viewer finds fonts.
    settings = {"font.family": fonts, "text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "ghmm"}
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = _Picture(trellis, missing_glyphs if suffix == ".png" else set()).draw()
        with atomic_write(path) as file:
            figure.savefig(file, format=suffix[1:], dpi=_DPI, metadata={"Date": None} if suffix == ".svg" else {})


def _fonts(labels: Iterable[str]) -> tuple[list[str], set[str]]:
    """Installed font families that between them cover the labels, and the characters that none has."""
    families = [_FONT]
    missing_glyphs = set("".join(labels))
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: (font.name != _FONT, font.name)):
        if missing_glyphs and font.style == "normal" and font.weight == 400 and not font.name.startswith("Last Resort"):
            try:
                glyphs = font_manager.get_font(font.fname)
            except (OSError, RuntimeError):  # removed since it was listed, or not scalable
                continue
            if covered := {char for char in missing_glyphs if glyphs.get_char_index(ord(char))}:
                families.append(font.name)
                missing_glyphs -= covered
    return [*dict.fromkeys(families), "sans-serif"], missing_glyphs


class _Picture:
    """Draws the columns from left to right, wrapping to a new band below when one is full."""

    def __init__(self, trellis: Trellis, missing_glyphs: set[str]) -> None:
        self.trellis, self.missing_glyphs = trellis, missing_glyphs
        self.figure = Figure()
        self.axes = self.figure.add_axes((0, 0, 1, 1))
        self.boxes: list[list[Box]] = [[] for _ in trellis.columns]
        for box in trellis.boxes:
            self.boxes[box.column].append(box)
        self.widths = [max(_MIN_BOX_WIDTH, *(self._width(box.label) + 16 for box in its)) for its in self.boxes]
        self.lefts: list[float] = []
        self.tops: list[float] = []
        self.bottom: float = _MARGIN
        for band in self._bands():
            left = _MARGIN + _COLUMN_GAP / 2
            for column in band:
                self.lefts.append(left)
                self.tops.append(self.bottom)
                left += self.widths[column] + _COLUMN_GAP
            row_count = max(self.boxes[column][-1].row + 1 for column in band)
            self.bottom += _HEADING_HEIGHT + _ROW_HEIGHT * row_count + _FOOT_HEIGHT

    def draw(self) -> Figure:
        for column in range(len(self.boxes)):
            self._draw_column(column)
        for link in self.trellis.links:
            self._draw_link(link)
        if self.trellis.hidden_columns or not self.boxes:
            note = f"… and {self.trellis.hidden_columns:,} more columns" if self.boxes else "The text has no words."
            self._text(_MARGIN + _COLUMN_GAP / 2, self.bottom + 6, note, ha="left", color=_GREY)
            self.bottom += _FOOT_HEIGHT
        self._draw_legend(self.bottom + _LEGEND_HEIGHT / 2 - 4)
        rights = (left + width + _COLUMN_GAP / 2 + _MARGIN for left, width in zip(self.lefts, self.widths, strict=True))
        width, height = max([_MIN_WIDTH, *rights]), self.bottom + _LEGEND_HEIGHT + _MARGIN / 2
        self.figure.set_size_inches(width / 72, height / 72)
        self.axes.set(xlim=(0, width), ylim=(height, 0))
        self.axes.set_axis_off()
        return self.figure

    def _bands(self) -> list[list[int]]:
        bands: list[list[int]] = []
        for column, boxes in enumerate(self.boxes):
            is_full = not bands or self._band_width([*bands[-1], column]) > _MAX_BAND_WIDTH
            is_inside_best_state = any(box.best and box.type is StateType.NULL for box in boxes)
            if is_full and not is_inside_best_state:
                bands.append([])
            bands[-1].append(column)
        return bands

    def _band_width(self, columns: list[int]) -> float:
        return sum(self.widths[column] + _COLUMN_GAP for column in columns)

    def _middle(self, box: Box) -> float:
        return self.tops[box.column] + _HEADING_HEIGHT + _ROW_HEIGHT * box.row + _BOX_HEIGHT / 2

    def _draw_column(self, column: int) -> None:
        heading = self.trellis.columns[column]
        left, top, width = self.lefts[column], self.tops[column], self.widths[column]
        centre = left + width / 2
        self._text(centre, top + 14, heading.label, weight="bold")
        self.axes.plot([left, left + width], [top + 22] * 2, color=_UNDERLINE_COLOUR, linewidth=1)
        for box in self.boxes[column]:
            middle = self._middle(box)
            self._draw_box(left, middle, width, _BOX_HEIGHT, box.type, box.best)
            self._text(centre, middle - 1, box.label, weight="bold" if box.best else "normal")
            self._text(
                centre, middle + 11.5, _percent(box.posterior), size=8.5, color=_TEXT_COLOUR if box.best else _GREY
            )
        if heading.hidden_states:
            below = self._middle(self.boxes[column][-1]) + _BOX_HEIGHT / 2 + 13
            self._text(centre, below, f"+{heading.hidden_states} more", size=8, color=_GREY)

    def _draw_box(self, left: float, middle: float, width: float, height: float, kind: StateType, best: bool) -> None:
        outline, fill = _COLOURS[kind]
        patch = FancyBboxPatch((left, middle - height / 2), width, height, f"round,pad=0,rounding_size={height / 6}")
        patch.set(facecolor=fill, edgecolor=outline if best else (outline, 0.45), linewidth=2 if best else 0.7)
        self.axes.add_artist(patch).set_zorder(2)

    def _draw_link(self, link: Link) -> None:
        source, target = self.trellis.boxes[link.source], self.trellis.boxes[link.target]
        start = self.lefts[source.column] + self.widths[source.column], self._middle(source)
        end = self.lefts[target.column], self._middle(target)
        if self.tops[source.column] == self.tops[target.column]:
            self._draw_curve(start, end, link.posterior, link.best)
        elif link.best or target.type is StateType.NULL:  # it leaves one band and enters the next
            self._draw_curve(start, (start[0] + _COLUMN_GAP / 2, start[1]), link.posterior, link.best)
            self._draw_curve((end[0] - _COLUMN_GAP / 2, end[1]), end, link.posterior, link.best)

    def _draw_curve(self, start: tuple[float, float], end: tuple[float, float], posterior: float, best: bool) -> None:
        halfway = (start[0] + end[0]) / 2
        curve = Curve([start, (halfway, start[1]), (halfway, end[1]), end], [Curve.MOVETO, *[Curve.CURVE4] * 3])
        opacity, thickness = (1.0, 2.6) if best else (0.14 + 0.45 * posterior**0.5, 0.5 + 2 * posterior**0.5)
        self.axes.add_artist(
            PathPatch(curve, fill=False, edgecolor=(_TEXT_COLOUR, opacity), linewidth=thickness, zorder=1)
        )

    def _draw_legend(self, middle: float) -> None:
        left = _MARGIN + _COLUMN_GAP / 2
        for label in [*StateType, "best path"]:
            if isinstance(label, StateType):
                self._draw_box(left, middle, 16, 11, label, best=False)
            else:
                self._draw_curve((left, middle), (left + 16, middle), posterior=1, best=True)
            self._text(left + 21, middle + 3.2, label, ha="left", size=9)
            left += 30 + self._width(label) * 9 / _FONT_SIZE
        self._text(left, middle + 3.2, "%: posterior", ha="left", size=9, color=_GREY)

    def _text(self, x: float, baseline: float, text: str, **style: Any) -> None:
        style = {"ha": "center", "size": _FONT_SIZE, "color": _TEXT_COLOUR, **style}
        self.axes.text(x, baseline, printable(text, self.missing_glyphs), **style)

    def _width(self, label: str) -> float:
        font = font_manager.FontProperties(size=_FONT_SIZE, weight="bold")
        shown = printable(label, self.missing_glyphs)
        width, _, _ = text_to_path.get_text_width_height_descent(shown, font, ismath=False)
        return float(width)


def _percent(probability: float) -> str:
    return "<0.1%" if probability < 0.001 else f"{probability:.1%}".replace("100.0", "100")
