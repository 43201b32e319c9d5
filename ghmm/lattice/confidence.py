"""From a state's posterior to the chance that its edit is right."""

import numpy as np

from ghmm.support.arrays import Doubles


def confidence(posteriors: Doubles, slope: float, shift: float) -> Doubles:
    """Scales and shifts the log odds of posteriors from 0.5 up.

    The edits that get made, and so those that the two numbers are fitted on, are nearly all in that range. Below it
    the result falls in a straight line to 0.
    """
    if (slope, shift) == (1, 0):
        return posteriors
    upper = np.maximum(posteriors, 0.5)
    result: Doubles = np.minimum(2 * posteriors, 1) / (1 + ((1 - upper) / upper) ** slope * np.exp(-shift))
    return result
