"""The rescorer "masked-lm": a pretrained masked language model as the second pass. It needs the extra `neural`."""

from collections.abc import Callable

import ghmm
from ghmm_masked_lm.rescorer import MaskedLm


@ghmm.hookimpl
def ghmm_rescorers() -> dict[str, Callable[..., object]]:
    """Registers the rescorer "masked-lm"."""
    return {"masked-lm": MaskedLm}
