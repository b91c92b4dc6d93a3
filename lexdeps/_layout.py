"""Where things are in a tables folder."""

from lexdeps._base.container import Format

KINDS = ("bigrams", "trigrams")
BINS_FILE = "bins"
BINS_FORMAT = Format("dependency table", b"LEXDEPS\n", 1)
DEFAULT_MIN_COUNT = 2


def counts_file(kind: str, partition: int) -> str:
    return f"{kind}/part-{partition:05}.parquet"
