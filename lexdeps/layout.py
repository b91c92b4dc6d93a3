"""Where things are in a tables folder."""

from pathlib import Path

from srbase import Format

KINDS = ("bigrams", "trigrams")
BINS_FILE = "bins"
BINS_FORMAT = Format("dependency table", b"LEXDEPS\n", 1)
DEFAULT_MIN_COUNT = 2
BUNDLED_TABLES = Path(__file__).parent / "_biomedical"


def counts_file(kind: str, partition: int) -> str:
    return f"{kind}/part-{partition:05}.parquet"
