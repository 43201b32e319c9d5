"""The rescorer "masked-lm": a pretrained masked language model as the second pass. It needs the extra `neural`."""

import ghmm


@ghmm.hookimpl
def ghmm_rescorers() -> dict[str, str]:
    return {"masked-lm": "ghmm_masked_lm.rescorer:MaskedLm"}
