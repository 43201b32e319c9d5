"""Components for words that a scanner, a PDF or a slip on the digit row has damaged. See docs/tokens.md."""

from collections.abc import Callable

import ghmm
from ghmm_lookalikes.digits import DigitsAndSigns
from ghmm_lookalikes.ligatures import LostLigatures
from ghmm_lookalikes.lookalikes import Lookalikes


@ghmm.hookimpl
def ghmm_candidate_generators() -> dict[str, Callable[..., object]]:
    return {"ligatures": LostLigatures, "lookalikes": Lookalikes}


@ghmm.hookimpl
def ghmm_features() -> dict[str, Callable[..., object]]:
    return {"digits": DigitsAndSigns}
