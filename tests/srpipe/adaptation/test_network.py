"""The loop with a network as its student, from nothing or from a model."""

import json
import shutil
from dataclasses import replace

import pytest

import lexdeps
import srparse
from srbase import InputError
from srparse.loading import load_model
from srparse.network.examples import ExampleMaker
from srparse.trees import HeadRules, load_language
from srpipe.execution.run import StageProgress
from tests.support import TINY_NETWORK, rows_of, srparse_command, srpipe, status_of, with_an_odd_object, write_corpus


def sets(**settings):
    return [word for name, value in settings.items() for word in ("--set", f"{name}={value}")]


TINY = [*sets(**TINY_NETWORK, dropout=0.1), "--workers", 1]
BRIEFLY = [*sets(epochs=1, auto_passes=1), "--workers", 1]


def metrics_of(folder):
    return json.loads((folder / "metrics.json").read_text())


def page_of(folder):
    return " ".join((folder / "report.html").read_text().split())


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    """Trees of a kind that the treebank lacks."""
    path = tmp_path_factory.mktemp("odd") / "auto.trees"
    path.write_text("\n".join(with_an_odd_object(f"Mice{n}s", f"Pax{n}") for n in range(100)))
    return path


@pytest.fixture(scope="module")
def taught(odd):
    """Dev agrees with the teacher. There are no test trees."""
    dev, folder = odd.with_name("dev.trees"), odd.with_name("run")
    dev.write_text(with_an_odd_object("Rats", "Pax999"))
    arguments = [
        "run",
        "--train",
        "sample",
        "--dev",
        dev,
        "--auto-trees",
        odd,
        *TINY,
        *sets(epochs=4, **{"final.auto_passes": 12}),
    ]
    return folder, arguments, srpipe(*arguments, "-o", folder)


def test_the_network_learns_what_only_the_teachers_trees_show(taught):
    folder, _, result = taught
    words = ["Mice", "lack", "Pax777", "."]
    assert str(srparse.load(folder / "model").parse(words)) == with_an_odd_object("Mice", "Pax777")
    assert "(VP (VBP lack) (NP" in str(srparse.load(folder / "models/baseline").parse(words))

    metrics = metrics_of(folder)
    assert metrics["scorers"] == {"baseline": "linear", "final": "network"}
    assert (metrics["systems"], metrics["dev"]["final"]["f1"]) == ({}, 100)
    for said in result.stderr, page_of(folder):
        assert "The student's scorer is network, because width is for the network." in said
    assert '<td>Final<td class="text">network <td>100.00' in page_of(folder)


def test_the_tables_are_published_but_the_network_does_without(taught):
    folder, _, _ = taught
    assert lexdeps.load(folder / "tables").bigram_count("lack", ".", "L") == 100
    assert load_model(folder / "model").decoder.slots is None
    assert not [name for name in status_of(folder)["stages"] if "fold" in name]


@pytest.mark.usefixtures("without_the_report")
def test_tables_on_request_and_the_linear_student_beside_it(taught, tmp_path):
    folder, arguments, _ = taught
    again = shutil.copytree(folder, tmp_path / "run")
    srpipe(*arguments, "--network-tables", "--steps", "--sketch-min-count", 101, "-o", again)
    tables = lexdeps.load(again / "tables")
    assert load_model(again / "model").decoder.slots.tolist() == lexdeps.slots_of(tables).tolist()
    assert "bin without fold 5" in status_of(again)["stages"]
    last = {"network_without_text": "network", "linear_final": "linear", "final": "network"}
    assert list(metrics_of(again)["scorers"].items())[-3:] == list(last.items())
    # Only the teacher's trees show the odd object.
    assert metrics_of(again)["dev"]["network_without_text"]["f1"] < metrics_of(again)["dev"]["final"]["f1"]
    assert not tables.sketch("lack").as_head


@pytest.mark.usefixtures("without_the_report")
def test_a_stopped_network_goes_on_to_the_same_bytes(taught, tmp_path, monkeypatch):
    folder, arguments, _ = taught

    def stop_after_a_round(_stage, message):
        if message.startswith("Round 2"):
            raise InputError("stopped")

    with monkeypatch.context() as patch:
        patch.setattr(StageProgress, "say", stop_after_a_round)
        srpipe(*arguments, "-o", tmp_path, status=1)
    assert "Going on after round 2" in srpipe(*arguments, "-o", tmp_path).stderr
    for name in "model", "metrics.json":
        assert (tmp_path / name).read_bytes() == (folder / name).read_bytes()


@pytest.mark.parametrize("crippled", [[*TINY, *sets(learning_rate=1e-9)], sets(folds=2, **{"final.prune": 100})])
def test_a_student_that_is_worse_on_dev_is_not_handed_back(crippled, odd, tmp_path):
    treebank = ["--train", "sample", "--dev", "sample", "--test", "sample"]
    result = srpipe("run", *treebank, "--auto-trees", odd, *BRIEFLY, *crippled, "-o", tmp_path)
    assert (tmp_path / "model").read_bytes() == (tmp_path / "models/baseline").read_bytes()
    metrics = metrics_of(tmp_path)
    for scores in metrics["systems"], metrics["dev"]:
        assert scores["final"] == scores["baseline"]
        assert scores["student"]["f1"] < scores["baseline"]["f1"]
    assert not metrics["student"]["kept"]
    for name, model in ("final", "model"), ("student", "models/student"):
        parsed = srparse_command("parse", "-m", tmp_path / model, "--from", "trees", "sample:test").stdout
        assert parsed == (tmp_path / f"parses/{name}.test.trees").read_text()
    for said in result.stdout, page_of(tmp_path):
        assert "the final model is the baseline" in said
        assert f"{metrics['systems']['student']['f1']:.2f}" in said


def test_with_init_the_warm_baseline_teaches(network_model, treebank, tmp_path):
    few = treebank[:8]
    (tmp_path / "few.trees").write_text("\n".join(map(str, few)))
    given = ["--train", tmp_path / "few.trees", "--test", "sample", "--raw", "sample", "--init", network_model]
    result = srpipe("run", *given, *BRIEFLY, "-o", tmp_path / "run")
    srparse.train(few, tmp_path / "alone", init=network_model, epochs=1, auto_passes=1)
    for name in "baseline", "teacher":
        assert (tmp_path / "run/models" / name).read_bytes() == (tmp_path / "alone").read_bytes()
    assert "The teacher is the baseline" in result.stderr
    assert "so the model is kept as it was" in result.stdout
    assert "train final" not in status_of(tmp_path / "run")["stages"]
    # From nothing, one pass over so few trees gives next to no right phrase.
    assert metrics_of(tmp_path / "run")["systems"]["final"]["f1"] > 50


def test_without_a_treebank_the_model_follows_the_teacher(network_model, model, tmp_path, monkeypatch):
    write_corpus(tmp_path / "raw.jsonl", documents=20)
    start = load_model(network_model)
    training = {"settings": {"language": "gone.language", "heads": "induced"}}
    rules, language = HeadRules(start.rules.text + "\nODD l"), load_language("icelandic")
    replace(start, rules=rules, language=language, training=training).save(tmp_path / "start")
    learnt, make = set(), ExampleMaker.make

    def watched(maker, trees, tables, vectors):
        learnt.update(tree.words for tree in trees)
        return make(maker, trees, tables, vectors)

    monkeypatch.setattr(ExampleMaker, "make", watched)
    given = ["--raw", tmp_path / "raw.jsonl", "--init", tmp_path / "start", "--teacher-model", model]
    result = srpipe("run", *given, "--shard-words", 500, "--workers", 1, "-o", tmp_path / "run")
    assert "arning" not in result.stderr
    final = load_model(tmp_path / "run/model")
    assert (final.rules.text, final.language.text) == (rules.text, language.text)
    assert (tmp_path / "run/models/baseline").read_bytes() == (tmp_path / "start").read_bytes()

    unseen = [row["tree"] for row in rows_of(tmp_path / "run/parsed") if tuple(row["words"]) not in learnt]
    agreement = metrics_of(tmp_path / "run")["agreement"]
    assert len(unseen) == agreement["sentences"] == 10
    (tmp_path / "unseen").write_text("\n".join(unseen))
    for name, path in ("baseline", "start"), ("final", "run/model"):
        parsed = srparse_command("parse", "-m", tmp_path / path, "--from", "trees", tmp_path / "unseen").stdout
        (tmp_path / name).write_text(parsed)
        scores = srparse_command("eval", tmp_path / "unseen", tmp_path / name, "--json", "--language", "icelandic")
        assert agreement[name] == json.loads(scores.stdout)["f1"]
    assert agreement["final"] > agreement["baseline"]
    for said in result.stdout, page_of(tmp_path / "run"):
        assert "Without dev trees, the teacher's decide." in said.replace("&#39;", "'")
        assert f"agreement with the teacher went from {agreement['baseline']:.2f}" in said


@pytest.mark.usefixtures("without_the_report")
def test_a_changed_init_is_trained_from_anew(network_model, odd, tmp_path):
    def status_of_training():
        srpipe("run", "--auto-trees", odd, "--init", tmp_path / "start", *BRIEFLY, "-o", tmp_path / "run")
        return status_of(tmp_path / "run")["stages"]["train final"]["status"]

    shutil.copy(network_model, tmp_path / "start")
    assert [status_of_training(), status_of_training()] == ["done", "reused"]
    replace(load_model(network_model), training={}).save(tmp_path / "start")
    assert status_of_training() == "done"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "give --train"),
        (["--init", "absent"], "absent: "),
        (["--init", "{linear}"], "needs a model that was trained with the network scorer"),
        (["--init", "{network}", "--size", "large"], "give init or size, not both"),
        (["--init", "{network}", "--steps"], "--steps trains parsers on a treebank"),
        (["--init", "{network}", "--set", "teacher.system=neural"], "a teacher is trained on a treebank"),
        (["--train", "sample", "--study"], "--study needs both --dev and --test"),
    ],
)
def test_mistakes_are_caught_before_any_work(model, network_model, tmp_path, flags, message):
    flags = [flag.format(linear=model, network=network_model) for flag in flags]
    assert message in srpipe("run", "--raw", "sample", *flags, "-o", tmp_path / "run", status=1).stderr
    assert not (tmp_path / "run").exists()
