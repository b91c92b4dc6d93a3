"""The WSJ figures of Zhu, Zhu & Wang (2013), under our names. They are the only figures that are typed in."""

# Section 23: their Tables 8, 11 and 13.
TEST_F1 = {"baseline": 89.4, "uptrained_tagger": 90.1, "auto_bigrams": 90.0, "auto_trigrams": 90.3, "trigrams": 90.9}
TEST_TAGS = {"baseline": 97.5, "uptrained_tagger": 97.6}
# Section 24: gains in F1 over the baseline, from their Tables 6 and 10.
DEV_GAIN = {
    "self_trained_tagger": 0.0,
    "uptrained_tagger": 0.4,
    "gold_trigrams": 0.4,
    "auto_trigrams": 0.8,
    "both_trigrams": 0.9,
}
# Their Table 2: percentages of the baseline's first mistakes.
FIRST_MISTAKES = {
    "shift or binary": 47.8,
    "shift or unary": 18.1,
    "unary or binary": 5.4,
    "complete or temporary node": 16.5,
    "unary label": 5.7,
}
