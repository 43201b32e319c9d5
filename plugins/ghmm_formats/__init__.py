"""Document formats. Each says which spans of a document are prose."""

from collections.abc import Callable

import ghmm
from ghmm_formats.html import Html
from ghmm_formats.latex import Latex
from ghmm_formats.markdown import Markdown
from ghmm_formats.rst import Rst
from ghmm_formats.text import Text


@ghmm.hookimpl
def ghmm_formats() -> dict[str, Callable[..., object]]:
    return {"html": Html, "latex": Latex, "markdown": Markdown, "rst": Rst, "text": Text}
