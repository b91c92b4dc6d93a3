"""Tables of word pairs and triples that were seen in a dependency relation (Zhu, Zhu & Wang 2013)."""

from typing import TYPE_CHECKING

import lazy_loader

from lexdeps import old_pickles
from lexdeps.bins import Bin, Slots
from lexdeps.keys import Keys, partition_start, word_hash
from lexdeps.layout import DEFAULT_MIN_COUNT, KINDS, counts_file
from lexdeps.tables import Direction, Tables, build, counts_of, load, slots_of
from srbase import InputError, pickle_as_members_of

# These load Arrow, so they are imported on first use.
if TYPE_CHECKING:
    from lexdeps.records import count_records, merge_counts
    from lexdeps.writing import check_replaceable, new_folder, write_bins, write_counts
else:
    __getattr__, _, _ = lazy_loader.attach(
        __name__,
        submod_attrs={
            "records": ["count_records", "merge_counts"],
            "writing": ["check_replaceable", "new_folder", "write_bins", "write_counts"],
        },
    )

__all__ = ["Bin", "InputError", "Tables", "build", "load"]
# For srparse and srpipe. Users are promised only the names above.
__all__ += [
    "DEFAULT_MIN_COUNT",
    "KINDS",
    "Direction",
    "Keys",
    "Slots",
    "check_replaceable",
    "count_records",
    "counts_file",
    "counts_of",
    "merge_counts",
    "new_folder",
    "partition_start",
    "slots_of",
    "word_hash",
    "write_bins",
    "write_counts",
]

pickle_as_members_of(__name__, Bin, InputError, load)
old_pickles.forward_old_modules()
