"""The manual's examples run, and its reference is complete."""

import dataclasses
import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from lexdeps.cli import main as lexdeps_command
from srparse.cli import main as srparse_command
from srparse.network import NetworkSettings
from srparse.settings import Settings
from srparse.teacher.settings import NeuralSettings
from srpipe.cli import main as srpipe_command
from tests.support import ROOT, needs_posix

PAGES = {path.name: path for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]}


def text_of(name):
    return PAGES[name].read_text("utf-8")


@needs_posix
@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "how-it-works.md",
        "walkthrough.md",
        "api.md",
        "transforms.md",
        "relations.md",
        "ud.md",
        "triples.md",
        "sketches.md",
        "search.md",
    ],
)
def test_the_examples_run_and_print_what_they_show(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    blocks, names = re.findall(r"```(console|pycon)\n(.*?)```", text_of(page), re.DOTALL), {}
    assert blocks
    for kind, block in blocks:
        if kind == "pycon":
            example = doctest.DocTestParser().get_doctest(block, names, page, page, 0)
            assert not doctest.DocTestRunner().run(example, clear_globs=False).failed
            names = example.globs
            continue
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
            done = subprocess.run(command, shell=True, capture_output=True, encoding="utf-8")
            assert done.returncode == 0, done.stderr
            flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            assert not shown or doctest.OutputChecker().check_output(shown, done.stdout, flags), done.stdout


@pytest.mark.parametrize("program", [srparse_command, srpipe_command, lexdeps_command])
def test_every_command_and_flag_is_described(program):
    reference = "".join(text_of(page) for page in PAGES if page != "README.md")
    for name, command in program.commands.items():
        assert re.search(rf"(srparse|srpipe|lexdeps) {name}\b", reference)
        flags = [max(each.opts, key=len) for each in command.params if each.param_type_name == "option"]
        assert [flag for flag in flags if f"`{flag}" not in reference] == []


@pytest.mark.parametrize(
    ("page", "settings"), [("commands.md", Settings), ("teacher.md", NeuralSettings), ("network.md", NetworkSettings)]
)
def test_every_setting_is_listed_with_its_default(page, settings):
    for field in dataclasses.fields(settings):
        default = str(field.default).lower() if isinstance(field.default, bool) else field.default
        assert f"| `{field.name}` | `{default}` |" in text_of(page)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        path = PAGES[page].parent / target if target else PAGES[page]
        assert path.exists()
        headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE) if anchor else []
        anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
        assert not anchor or anchor in anchors
