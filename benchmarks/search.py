"""How fast a parsed corpus is searched, beside NLTK's tgrep on trees in memory.

python -m benchmarks.search [PARSED]

Without a corpus, it parses a million words of eLife once. All times are of one core.
"""

import subprocess
import sys
import time
from itertools import islice

from nltk import ParentedTree, tgrep

import srparse
from benchmarks.support import command, hardware, peak_megabytes, print_table, processor_seconds, work_folder
from srparse.searching import Search

_TREES_FOR_TGREP = 300
# Each pattern, and how tgrep writes it.
_PATTERNS = {
    "NP < PP": "NP < PP",
    "NP << VBN": "NP << VBN",
    "VP < (VBN $+ (PP <<, by))": "VP < (VBN $. (PP <<, by))",
    "S < (NP $++ (VP < /^VB[DZP]$/))": "S < (NP $.. (VP < /^VB[DZP]$/))",
    "JJ . NN": "JJ . NN",
    "NP << zebrafish": "NP << zebrafish",
    "NP << /(?i)^zebrafish$/": 'NP << i@"zebrafish"',
    "NP <# NNS": None,
    "VP < (__ < {lemma:inhibit})": None,
}


def main(corpus: str | None = None) -> None:
    corpus = corpus or _parsed_elife()
    words = Search("ROOT", corpus).tallies()[None].words
    trees = [ParentedTree.fromstring(str(tree)) for tree in islice(srparse.read_trees(corpus), _TREES_FOR_TGREP)]
    print(f"{hardware()}; {words:,} tokens")
    print_table(
        ["Pattern", "Matches", "Million tokens a second", "Times tgrep's rate"],
        (_row(pattern, corpus, words, trees) for pattern in _PATTERNS),
    )
    search = command("srparse", "search", "NP < PP", corpus)
    print(f"\nThe command's first line: {_seconds_to_first_line([*search, '--to', 'kwic']):.2f} s")
    print(f"Its memory, printing every match: {peak_megabytes(search):.0f} MB")


def _row(pattern: str, corpus: str, words: int, trees: list[ParentedTree]) -> list[object]:
    search = Search(pattern, corpus, threads=1)
    rate = words / processor_seconds(search.count, repeats=5)[0]
    row: list[object] = [f"`{pattern}`", search.count(), f"{rate / 1e6:.1f}", ""]
    if written := _PATTERNS[pattern]:
        compiled = tgrep.tgrep_compile(written)
        (seconds,) = processor_seconds(lambda: list(tgrep.tgrep_positions(compiled, trees)), repeats=5)
        row[-1] = round(rate * seconds / sum(len(tree.leaves()) for tree in trees))
    return row


def _parsed_elife() -> str:
    folder = work_folder("search") / "elife"
    parse = command("srpipe", "parse", "elife", "--max-words", "1000000", "-o", folder)
    subprocess.run(parse, check=True, stdout=subprocess.DEVNULL)
    return str(folder)


def _seconds_to_first_line(arguments: list[str]) -> float:
    started = time.perf_counter()
    with subprocess.Popen(arguments, stdout=subprocess.PIPE) as process:
        assert process.stdout
        process.stdout.readline()
        return time.perf_counter() - started


if __name__ == "__main__":
    main(*sys.argv[1:])
