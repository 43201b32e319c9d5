"""The keyboard decides which slips are likely: a named layout, or rows of your own."""

import ghmm

DVORAK = ["   pyfgcrl", "aoeuidhtns", " qjkxbmwvz"]  # spaces stand for keys that are no letters

corrector = ghmm.load()
for name, layout in (("QWERTY", "qwerty"), ("AZERTY", "azerty"), ("Dvorak", DVORAK)):
    suggestions = corrector.with_error_model("keyboard", layout=layout).suggest("a bzg", k=3)
    print(f"{name}:", ", ".join(f"{s.text} ({s.probability:.0%})" for s in suggestions))
