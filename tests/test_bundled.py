"""The model that ships is the one that the README describes."""

import re

import pytest

import srparse
from tests.support import ROOT, SHARED, needs_shared


@needs_shared
def test_the_bundled_model_reaches_its_stated_f1(monkeypatch):
    monkeypatch.setenv("SRPARSE_MIRROR", str(SHARED))
    stated = re.search(r"the bundled model\*\* \| \*\*([\d.]+)", (ROOT / "README.md").read_text("utf-8"))[1]
    gold = list(srparse.read_trees("craft:test"))
    scores = srparse.evaluate(gold, srparse.load().parse_many((tree.words for tree in gold), threads=2))
    assert (scores.sentences, scores.f1) == (9099, pytest.approx(float(stated), abs=0.005))
