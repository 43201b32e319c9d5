"""The rescorer "masked-lm": a pretrained masked language model as the second pass. It needs the extra `neural`."""

import ghmm
from ghmm.toolkit import LateFactory


@ghmm.hookimpl
def ghmm_rescorers() -> dict[str, LateFactory]:
    return {"masked-lm": LateFactory("ghmm_masked_lm.rescorer:MaskedLm")}
