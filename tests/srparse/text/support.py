from itertools import pairwise


def cut(tokenizer, text):
    """The tokens as the text has them, with ‖ between sentences."""
    found = tokenizer.segment(text)
    words = [text[start:end] for start, end in zip(found.starts.tolist(), found.ends.tolist(), strict=True)]
    return " ‖ ".join(" ".join(words[first:last]) for first, last in pairwise(found.bounds.tolist()))


def seen(tokenizer, text):
    """The tokens as the parser gets them."""
    return tokenizer.segment(text).lines.decode().strip().replace("\n", " ‖ ")
