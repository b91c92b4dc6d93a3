"""What the tests share: real commands, made-up corpora and generated trees."""

import dataclasses
import json
import os
import random
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from hypothesis import strategies as st

from srbase import Progress

ROOT = Path(__file__).parent.parent
SAMPLE = ROOT / "data_manifests" / "sample"
SHARED = ROOT.parent / "shared" / "data"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs the data mirror in ../shared/data")
needs_roberta = pytest.mark.usefixtures("_roberta")
needs_posix = pytest.mark.skipif(os.name != "posix", reason="needs the shell, signals, terminals or limits of POSIX")
TINY_NETWORK = {"width": 32, "hidden": 32, "layers": 1, "batch_words": 150}


def command_line(program, *arguments):
    return [str(Path(sys.executable).with_name(program)), *map(str, arguments)]


def run(program, *arguments, stdin=b"", status=0, env=None, **options):
    """Run an installed command. Whatever its status, it may not print a traceback."""
    data = stdin.encode() if isinstance(stdin, str) else stdin
    done = subprocess.run(
        command_line(program, *arguments), input=data, capture_output=True, env=os.environ | (env or {}), **options
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in done.stderr
    assert done.returncode == status, f"status {done.returncode}: {done.stderr}"
    return done


def srpipe(*arguments, status=0):
    """Run `srpipe` in this process, which saves importing Beam each time."""
    from click.testing import CliRunner

    from srpipe.cli import main

    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def status_of(folder):
    status = json.loads(srpipe("status", folder, "--json").stdout)
    return status | {"stages": {stage["name"]: stage for stage in status["stages"]}}


class Interrupting(Progress):
    """Keeps what a training says, and presses Ctrl-C after so many steps."""

    def __init__(self, after_steps=None):
        self.said, self._steps, self._last_step = [], 0, after_steps

    def say(self, message):
        self.said.append(message)

    @contextmanager
    def task(self, *_):
        yield self._advance

    def _advance(self, _):
        self._steps += 1
        if self._steps == self._last_step:
            raise KeyboardInterrupt


def planned(trees, dev=(), auto=(), tables=None, **settings):
    """The resolved recipe and the data of a training, which `srparse.train` keeps to itself."""
    from srparse.training import choose_recipe, plan_training

    data = dataclasses.replace(plan_training(trees, dev, None, {})[1], auto=auto, tables=tables)
    return choose_recipe(settings).resolved(data), data


def made_up_sentence(rng):
    def noun_phrase():
        return f"the {rng.choice(['young', 'old', 'small'])} {rng.choice(['cells', 'roots', 'seeds', 'mice'])}"

    verb = rng.choice(["lack", "avoid", "control", "express"])
    return f"In {rng.randrange(10**6)} days, {noun_phrase()} {verb} {noun_phrase()} with {noun_phrase()}."


def write_corpus(path, documents, sentences=5, seed=0):
    rng = random.Random(seed)
    texts = {f"{path.stem}-{n}": " ".join(made_up_sentence(rng) for _ in range(sentences)) for n in range(documents)}
    path.write_text("".join(json.dumps({"id": name, "text": text}) + "\n" for name, text in texts.items()))
    return texts


def rows_of(folder):
    return pq.read_table(folder).to_pylist()


def files_of(tables):
    return {
        str(p.relative_to(tables)): p.read_bytes()
        for p in [tables / "bins", tables / "sketches", *tables.glob("*grams/*")]
    }


_leaves = st.builds("({} {})".format, st.sampled_from(["NN", "VB", "IN", ","]), st.sampled_from("abcde"))
_phrases = st.recursive(
    _leaves,
    lambda children: st.builds(
        lambda label, kids: f"({label} {' '.join(kids)})",
        st.sampled_from(["NP", "VP", "PP", "S"]),
        st.lists(children, min_size=1, max_size=5),
    ),
    max_leaves=14,
)
bracketed_trees = st.lists(_phrases, min_size=1, max_size=3).map(lambda kids: f"(TOP {' '.join(kids)})")


def srparse_command(*arguments, stdin=None, status=0):
    """Run `srparse` in this process, which saves starting Python each time."""
    from click.testing import CliRunner

    from srparse.cli import main

    result = CliRunner().invoke(main, list(map(str, arguments)), input=stdin, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def with_an_odd_object(subject, noun):
    """The treebank has these words and tags, but never puts an object outside the VP."""
    return f"(TOP (S (NP (NNS {subject})) (VP (VBP lack)) (NP (NN {noun})) (. .)))"
