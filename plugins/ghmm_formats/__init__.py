"""Document formats. Each says which spans of a document are prose."""

import ghmm


@ghmm.hookimpl
def ghmm_formats() -> dict[str, str]:
    return {
        "html": "ghmm_formats.html:Html",
        "latex": "ghmm_formats.latex:Latex",
        "markdown": "ghmm_formats.markdown:Markdown",
        "rst": "ghmm_formats.rst:Rst",
        "text": "ghmm_formats.text:Text",
    }
