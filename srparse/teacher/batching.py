"""Cuts sentences to a length that the network can take, and groups them by size."""

from collections.abc import Iterator, Sequence

from srparse.trees import Flat

# The span decoder takes cubic time. No phrase crosses the end of a stretch.
MAX_STRETCH = 400


def stretches(words: int) -> list[tuple[int, int]]:
    count = -(-words // MAX_STRETCH)
    return [(n * words // count, (n + 1) * words // count) for n in range(count)]


def cut_tree(tree: Flat) -> Iterator[Flat]:
    for start, end in stretches(len(tree.words)):
        inside = tuple((label, a - start, b - start) for label, a, b in tree.spans if start <= a and b <= end)
        yield Flat(tree.words[start:end], tree.tags[start:end], inside)


def by_size(sizes: Sequence[float], batch_words: int) -> list[list[int]]:
    """Indexes of sentences in batches of like size, so that little is padding."""
    batches: list[list[int]] = []
    for index in sorted(range(len(sizes)), key=sizes.__getitem__):
        if not batches or (len(batches[-1]) + 1) * sizes[index] > batch_words:
            batches.append([])
        batches[-1].append(index)
    return batches
