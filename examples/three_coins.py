"""Someone tosses one of three coins, now and then changing coins in secret. Which coin gave each toss?"""

from ghmm.hmm import HMM

COINS = ["fair", "heads-heavy", "tails-heavy"]


def coins(stay: float, heads: list[float]) -> HMM[str, str]:
    return HMM(
        pi=dict.fromkeys(COINS, 1 / 3),
        A={coin: {other: stay if other == coin else (1 - stay) / 2 for other in COINS} for coin in COINS},
        B={coin: {"H": chance, "T": 1 - chance} for coin, chance in zip(COINS, heads, strict=True)},
    )


truth = coins(stay=0.95, heads=[0.5, 0.9, 0.1])
tosses, used = truth.sample(5000, seed=1)
print("tosses ", "".join(tosses[:70]))
print("coins  ", "".join(coin[0] for coin in used[:70]))

path, _ = truth.viterbi(tosses)
print("Viterbi", "".join(coin[0] for coin in path[:70]))
for name, guesses in ("Viterbi", path), ("Posterior decoding", truth.posterior_decode(tosses)):
    right = sum(guess == coin for guess, coin in zip(guesses, used, strict=True))
    print(f"{name} names the right coin for {right / len(used):.1%} of the tosses.")

# From a rough guess and the tosses alone, Baum-Welch finds how the coins are weighted.
fitted, history = coins(stay=0.7, heads=[0.5, 0.6, 0.4]).baum_welch([tosses], 200, fixed=["pi"])
print(f"In {len(history)} rounds the log likelihood rose from {history[0]:.0f} to {history[-1]:.0f}.")
for coin in COINS:
    print(f"{coin:12} heads {fitted.to_dict()['B'][coin]['H']:.2f}, truly {truth.to_dict()['B'][coin]['H']:.2f}")
