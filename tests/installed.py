"""Checks an installed srparse, away from any checkout: it parses, searches and runs the loop.

Run it with the Python of that installation. It needs no other package, so that it also shows a missing dependency.
"""

import json
import subprocess
import sysconfig
import tempfile
from pathlib import Path

TEXT = "My neighbour doesn’t like dogs. The café opened.\n"
FIRST_TREE = "(TOP (S (NP (PRP$ My) (NN neighbour)) (VP (VBZ does) (RB n't) (VP (VB like) (NP (NNS dogs)))) (. .)))"


def check_in(folder):
    def run(program, *arguments):
        command = [Path(sysconfig.get_path("scripts"), program), *arguments]
        return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout

    print(run("srparse", "--version"), end="", flush=True)
    (folder / "text.txt").write_text(TEXT, "utf-8")
    first, second = run("srparse", "parse", "text.txt").replace("’", "'").splitlines()
    assert first == FIRST_TREE
    assert "(NN café)" in second
    assert "6\tdogs\tdog\tNOUN\t" in run("srparse", "parse", "text.txt", "-m", "english-ud")
    assert "dobj" in run("lexdeps", "sketch", "bundled", "inhibit")

    run("srpipe", "parse", "text.txt", "-o", "parsed")
    assert run("srparse", "search", "NP > S", "parsed", "--count") == "2\n"

    run("srpipe", "run", "--train", "sample", "--dev", "sample", "--test", "sample", "--raw", "sample", "-o", "run")
    assert json.loads((folder / "run" / "metrics.json").read_text("utf-8"))["systems"]["final"]["f1"] > 60
    assert run("srparse", "parse", "text.txt", "-m", "run/model").count("(TOP ") == 2


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        check_in(Path(name))
    print("It parses, searches and runs the loop.")
