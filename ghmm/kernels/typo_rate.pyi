from ghmm.support.arrays import Doubles, Floats, Ints

def expected_errors(
    starts: Ints, spans: Ints, kinds: Ints, scores: Doubles, kept_scores: Doubles, temperature: float
) -> Doubles: ...
def log_odds_ratios(
    errors: Doubles,
    marks: Ints,
    text_offsets: Ints,
    starts: Ints,
    spans: Ints,
    base_rate: float,
    prior_words: float,
    min_rate: float,
) -> Floats: ...
