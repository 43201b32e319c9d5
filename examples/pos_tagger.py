"""A part-of-speech tagger of order 2, counted from a few model-labelled sentences."""

from ghmm.hmm import HMM

TAGGED = """\
the/DET cook/NOUN can/AUX open/VERB the/DET can/NOUN
we/PRON cook/VERB the/DET fresh/ADJ fish/NOUN
they/PRON fish/VERB in/PREP the/DET cold/ADJ river/NOUN
a/DET duck/NOUN swims/VERB under/PREP the/DET open/ADJ gate/NOUN
we/PRON can/AUX duck/VERB under/PREP a/DET branch/NOUN
the/DET old/ADJ watch/NOUN fell/VERB in/PREP a/DET can/NOUN
they/PRON will/AUX watch/VERB the/DET river/NOUN
a/DET fish/NOUN will/AUX swim/VERB
"""

sentences = [[token.split("/") for token in line.split()] for line in TAGGED.splitlines()]
tagger = HMM.from_labelled(
    [([word for word, _ in sentence], [tag for _, tag in sentence]) for sentence in sentences], order=2, end=True
)

# Context settles words with two uses, and words that the tagger has never seen.
for text in "we can watch the duck", "the cook will fish in the open river", "they juggle a purple can":
    words = text.split()
    tags, _ = tagger.viterbi(words)
    sureness = [row[tagger.states.index(tag)] for row, tag in zip(tagger.posteriors(words), tags, strict=True)]
    print("  ".join(f"{word}/{tag} {sure:.0%}" for word, tag, sure in zip(words, tags, sureness, strict=True)))
