"""Document formats. Each says which spans of a document are prose."""

import ghmm
from ghmm.toolkit import LateFactory


@ghmm.hookimpl
def ghmm_formats() -> dict[str, LateFactory]:
    return {
        "html": LateFactory("ghmm_formats.html:Html"),
        "latex": LateFactory("ghmm_formats.latex:Latex"),
        "markdown": LateFactory("ghmm_formats.markdown:Markdown"),
        "rst": LateFactory("ghmm_formats.rst:Rst"),
        "text": LateFactory("ghmm_formats.text:Text"),
    }
