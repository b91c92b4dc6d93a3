"""The loop itself, in the order of the diagram in docs/architecture.md."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from srparse.network import NETWORK
from srpipe.adaptation.agreement import Divided, hold_out
from srpipe.adaptation.gold import Gold
from srpipe.adaptation.inputs import Inputs
from srpipe.adaptation.lessons import Lessons, Student
from srpipe.adaptation.linear import LinearModels, LinearStudent
from srpipe.adaptation.mining import TableMiner
from srpipe.adaptation.network import NetworkStudent
from srpipe.adaptation.settings import LoopSettings
from srpipe.adaptation.teacher import find_teacher, label_text
from srpipe.corpus import Part
from srpipe.execution import Run
from srpipe.stages import Corpus


class Adapted(NamedTuple):
    """What one turn of the loop made. Paths are in the run's working files."""

    baseline: Path
    teacher: Path | None
    corpus: Corpus
    auto: Divided
    tables: Path
    final: Path
    # These can make further tables and parsers from the same trees.
    miner: TableMiner
    linear: LinearModels


def adapt(run: Run, settings: LoopSettings, inputs: Inputs, gold: Gold) -> Adapted:
    linear = LinearModels(run, settings, gold)
    student = choose_student(run, settings, inputs, gold, linear)

    # gold trees -> the parser to beat, and the teacher
    baseline = student.baseline()
    teacher = find_teacher(run, settings, gold, linear, baseline)

    # raw text -> sentences -> the teacher's trees
    corpus = label_text(run, settings, inputs, gold, teacher)
    auto = Divided(corpus.parts, []) if gold.dev else hold_out(run, corpus.parts)

    # the teacher's trees -> dependency tables
    miner = TableMiner(run, settings, gold, auto.to_learn)
    tables = miner.whole(settings.tables_from)

    # gold trees + the teacher's trees + tables -> the fast parser
    final = student.final(lessons_for(student, auto.to_learn, miner, settings.tables_from))

    return Adapted(baseline, teacher, corpus, auto, tables, final, miner, linear)


def choose_student(run: Run, settings: LoopSettings, inputs: Inputs, gold: Gold, linear: LinearModels) -> Student:
    if settings.student().scorer == NETWORK:
        return NetworkStudent(run, settings, gold, inputs.init, linear)
    return LinearStudent(settings, linear)


def lessons_for(student: Student, auto: Sequence[Part], miner: TableMiner, tables_from: str) -> Lessons:
    if not student.uses_tables:
        return Lessons(auto)
    return Lessons(auto, miner.for_training(tables_from, learns_auto_trees=student.learns_auto_trees))
