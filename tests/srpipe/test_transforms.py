"""The public transforms, in pipelines as a user would write them."""

import json
import tarfile

import apache_beam as beam
import pyarrow.parquet as pq
import pytest
from apache_beam.options.pipeline_options import PipelineOptions
from apache_beam.runners.dask.dask_runner import DaskRunner
from apache_beam.runners.portability.fn_api_runner import FnApiRunner
from apache_beam.testing.util import assert_that, equal_to
from apache_beam.typehints.schemas import named_fields_from_element_type

import lexdeps
import srparse
import srpipe
from srpipe.stages import SharedModel, counting
from srpipe.transforms import corpus as corpus_transform
from srpipe.transforms import tables as tables_transform
from tests import runners
from tests.support import ROOT, rows_of, status_of, write_corpus
from tests.support import srpipe as command


def local(*flags):
    return beam.Pipeline(FnApiRunner(), PipelineOptions(["--direct_num_workers=2", *flags]))


def on_dask(address, *flags):
    return beam.Pipeline(DaskRunner(), PipelineOptions([f"--dask_client_address={address}", *flags]))


def run(pipeline):
    result = pipeline.run()
    try:
        result.wait_until_finish()
    finally:
        if hasattr(result, "client"):
            result.client.close()
    return result


def counters_of(result):
    found = result.metrics().query(beam.metrics.MetricsFilter().with_namespace("srpipe"))["counters"]
    return {each.key.metric.name: each.committed for each in found}


def all_files(tables):
    paths = {str(path.relative_to(tables)): path for path in tables.rglob("*") if path.is_file()}
    return {name: path.read_bytes() for name, path in paths.items() if not name.startswith("_")}


def in_order(rows):
    return sorted(rows, key=lambda row: (row["document"], row["start"]))


def read_parse_and_write(pipeline, source, model, output):
    sentences = pipeline | srpipe.ReadDocuments(source) | srpipe.ParseText(model)
    corpus = sentences | srpipe.WriteParsedCorpus(f"{output}/parsed")
    tables = sentences | srpipe.CountDependencies() | srpipe.WriteTables(f"{output}/tables")
    _ = (corpus, tables) | beam.Flatten()
    return run(pipeline)


@pytest.fixture(scope="module")
def commands(model, tmp_path_factory):
    """A corpus with a repeated document and one that is read in pieces; and what the commands make of it."""
    folder = tmp_path_factory.mktemp("commands")
    (folder / "in").mkdir()
    write_corpus(folder / "in/a.jsonl", documents=6)
    write_corpus(folder / "in/b.jsonl", documents=1)
    long_text = "Naïve β cells grew (twice).\n\n" + " " * 70_000 + "\n\nWe saw it."
    (folder / "in/c.jsonl").write_text(json.dumps({"id": "long", "text": long_text}))
    command("parse", folder / "in", "-m", model, "-o", folder / "parsed")
    command("mine", folder / "parsed", "-o", folder / "tables")
    return folder


def test_transforms_give_the_commands_rows_and_tables(commands, model, tmp_path, monkeypatch):
    monkeypatch.setattr(counting, "_WORDS_A_PARTITION", 200)
    monkeypatch.setattr(tables_transform, "_CHARACTERS_A_BATCH", 1500)
    monkeypatch.setattr(corpus_transform, "_CHARACTERS_A_PART", 1500)
    result = read_parse_and_write(local(), commands / "in", model, tmp_path)
    rows = rows_of(commands / "parsed")
    assert in_order(rows_of(tmp_path / "parsed")) == rows
    assert counters_of(result) == {"documents": 8, "sentences": 37, "words": sum(len(row["words"]) for row in rows)}
    assert not list(tmp_path.glob("*/_work"))

    command("mine", tmp_path / "parsed", "-o", tmp_path / "mined")
    assert all_files(tmp_path / "tables") == all_files(tmp_path / "mined")
    assert len(list(tmp_path.glob("tables/bigrams/*"))) == 4
    assert "sketches" in all_files(tmp_path / "tables")


def test_the_teachers_trees_do_not_depend_on_batches_or_workers(commands, tmp_path):
    with tarfile.open(ROOT / "tests/stored/version-1.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    teacher, texts = tmp_path / "neural", ["Mice grew.", "The young cells lack the gene, and the old ones do not."]
    parser = srparse.load(teacher)
    with local() as pipeline:
        rows = pipeline | beam.Create(texts, reshuffle=False) | srpipe.ParseText(teacher)
        one_by_one = [(str(parse), parse.score) for text in texts for parse in parser.parse_text(text)]
        assert_that(rows | beam.Map(lambda row: (row.tree, row.score)), equal_to(one_by_one))

    arguments = ["parse", commands / "in/a.jsonl", "-m", teacher, "--shard-words", 100]
    command(*arguments, "-o", tmp_path / "unbroken", "--workers", 1)
    command(*arguments, "-o", tmp_path / "resumed", "--workers", 2)
    # As if the run had been killed before its last shard.
    next(tmp_path.glob("resumed/_work/parse/*.done")).unlink()
    for part in tmp_path.glob("resumed/*.parquet"):
        part.unlink()
    command(*arguments, "-o", tmp_path / "resumed", "--workers", 2)
    stage = status_of(tmp_path / "resumed")["stages"]["parse"]
    assert 0 < stage["reused"] < stage["total"]
    assert rows_of(tmp_path / "resumed") == rows_of(tmp_path / "unbroken")


def test_on_a_job_service_too(commands, model, tmp_path):
    service = runners.JobService()
    runner = runners.portable_runner.PortableRunner()
    runner.default_job_server = lambda _options: service
    read_parse_and_write(
        beam.Pipeline(runner, PipelineOptions(runners.PORTABLE_OPTIONS)), commands / "in", model, tmp_path
    )
    service.stop()
    assert in_order(rows_of(tmp_path / "parsed")) == rows_of(commands / "parsed")
    assert all_files(tmp_path / "tables") == all_files(commands / "tables")


def test_on_dask_too_with_text_model_and_results_in_a_bucket(commands, model, servers, dask, tmp_path):
    store = servers["s3"]
    store.put("transforms/model", model.read_bytes())
    store.put("transforms/tables/bigrams/part-00007.parquet", b"stale")
    for file in (commands / "in").iterdir():
        store.put(f"transforms/in/{file.name}", file.read_bytes())
    root = f"{store.root}/transforms"
    store.requests.clear()
    read_parse_and_write(on_dask(dask, "--dask_partition_size=2", *store.options), f"{root}/in", f"{root}/model", root)
    assert not [request for request in store.requests if "from-environment" in request]
    for name, data in (store.files("transforms/parsed") | store.files("transforms/tables")).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(data)
    assert in_order(rows_of(tmp_path / "transforms/parsed")) == rows_of(commands / "parsed")
    assert all_files(tmp_path / "transforms/tables") == all_files(commands / "tables")
    assert not list(tmp_path.rglob("_work"))


def test_rows_have_the_corpuss_columns_as_their_schema(commands, model, parser):
    with local() as pipeline:
        texts = [("a", "Mice grew. Cells died."), "It grew.", {"id": 7, "text": "We saw it."}, ("empty", " ")]
        sentences = pipeline | beam.Create(texts) | srpipe.ParseText(model, beam=2)
        columns = pq.read_schema(next(commands.glob("parsed/*.parquet"))).names
        assert [name for name, _ in named_fields_from_element_type(sentences.element_type)] == columns
        chosen = sentences | beam.Reshuffle() | beam.Select("document", "start", "tree") | beam.Map(tuple)
        named = [("a", "Mice grew. Cells died."), (None, "It grew."), ("7", "We saw it.")]
        assert_that(
            chosen, equal_to([(d, p.start, str(p)) for d, text in named for p in parser.parse_text(text, beam=2)])
        )


@pytest.mark.parametrize("flag", ["--no_pipeline_type_check", "--runtime_type_check"])
def test_they_run_under_any_type_checking(commands, model, tmp_path, flag):
    read_parse_and_write(local(flag), commands / "in", model, tmp_path)
    assert in_order(rows_of(tmp_path / "parsed")) == rows_of(commands / "parsed")
    assert all_files(tmp_path / "tables") == all_files(commands / "tables")
    with local(flag) as pipeline:
        rows = pipeline | beam.Create([["Mice", "grew"], 5]) | srpipe.ParseTokens(model)
        assert_that(rows.bad | beam.Map(lambda record: record.reason), equal_to(["not words"]))


def test_beams_own_writer_takes_every_kind_of_row(commands, model, tmp_path):
    with local() as pipeline:
        passages = pipeline | srpipe.ReadDocuments(commands / "in/b.jsonl")
        sentences = passages | beam.Reshuffle() | srpipe.ParseText(model)
        given = pipeline | beam.Create([["It", "grew"], 5]) | srpipe.ParseTokens(model)
        for name, rows in {"passages": passages, "sentences": sentences, "given": given, "bad": given.bad}.items():
            _ = rows | name >> beam.io.WriteToParquet(f"{tmp_path}/{name}/part")
        assert_that(passages | beam.MapTuple(lambda document, _text, start: (document, start)), equal_to([("b-0", 0)]))
    expected = [row for row in rows_of(commands / "parsed") if row["document"] == "b-0"]
    assert in_order(rows_of(tmp_path / "sentences")) == expected
    assert expected[0]["metadata"] == '{"folder": "in"}'
    assert [(row["words"], row["start"]) for row in rows_of(tmp_path / "given")] == [(["It", "grew"], None)]
    assert (len(rows_of(tmp_path / "passages")), rows_of(tmp_path / "bad")[0]["reason"]) == (1, "not words")


def test_a_rows_other_fields_are_metadata_and_never_its_text(model):
    with local() as pipeline:
        given = [
            srparse.Document("a b", None),
            beam.Row(text=None, id="a b"),
            beam.Row(text="It grew.", id="row", year=2019),
            {"text": "It grew.", "id": "dict", "metadata": {"year": 2020}},
        ]
        rows = pipeline | beam.Create(given) | srpipe.ParseText(model)
        expected = [("row", '{"year": "2019"}'), ("dict", '{"year": "2020"}')]
        assert_that(rows | beam.Map(lambda row: (row.document, row.metadata)), equal_to(expected))
        assert_that(rows.bad | beam.Map(lambda record: record.reason), equal_to(["no text"] * 2), "bad")


def test_sentences_stay_in_their_documents_windows(model):
    with local() as pipeline:
        texts = pipeline | beam.Create([0, 70]) | beam.Map(lambda t: beam.window.TimestampedValue((t, "It grew."), t))
        sentences = texts | beam.WindowInto(beam.window.FixedWindows(60)) | srpipe.ParseText(model)
        starts = sentences | beam.Map(lambda row, window=beam.DoFn.WindowParam: (row.document, int(window.start)))
        assert_that(starts, equal_to([("0", 0), ("70", 60)]))


def test_words_are_parsed_as_the_parser_parses_them(model, parser):
    first, second = ["Mice", "lack", "Pax6", "."], ["We", "saw", "(", "it", ")", "."]
    pipeline = local()
    elements = [first, ("one", second), ("two", [first, ["a", ""], second]), ("text", "Mice grew."), ("none", [])]
    sentences = pipeline | beam.Create(elements) | srpipe.ParseTokens(model)
    expected = [(None, first), ("one", second), ("two", first), ("two", second)]
    rows = (
        sentences
        | beam.Reshuffle()
        | beam.Map(lambda row: (row.document, list(row.words), row.tree, row.score, row.text))
    )
    assert_that(rows, equal_to([(d, w, str(parser.parse(w)), parser.parse(w).score, None) for d, w in expected]))
    assert counters_of(run(pipeline))["bad sentences: not words"] == 3


def test_bad_records_go_to_their_own_output_and_are_counted(model, tmp_path, caplog):
    (tmp_path / "c.jsonl").write_text('{"text": "It grew."}\n{oops\n')
    pipeline = local()
    read = pipeline | srpipe.ReadDocuments(tmp_path / "c.jsonl")
    elements = [("a", "It grew.\n\n" + "a " * 100_001), ("b", None), ("c", "a\0b"), 5]
    parsed = pipeline | beam.Create(elements) | srpipe.ParseText(model)
    assert_that(read | "read" >> beam.Map(lambda row: row.text), equal_to(["It grew."]), "good documents")
    assert_that(parsed | "parsed" >> beam.Map(lambda row: row.text), equal_to(["It grew."]), "good sentences")
    reasons = (read.bad, parsed.bad) | beam.Flatten() | beam.Map(lambda record: record.reason)
    assert_that(reasons, equal_to(["not JSON", "too long", "no text", "not text", "no text"]))
    counters = counters_of(run(pipeline))
    assert (counters["bad documents: no text"], counters["bad sentences: too long"]) == (2, 1)
    assert "c.jsonl, line 2" in caplog.text


def test_the_models_head_rules_follow_its_rows(treebank, model, tmp_path):
    (tmp_path / "leftmost.heads").write_text("DEFAULT l\n")
    with pytest.warns(UserWarning, match="no head rule"):
        srparse.train(treebank[:5], tmp_path / "leftmost", heads=str(tmp_path / "leftmost.heads"), epochs=1)
    with local() as pipeline:
        texts = pipeline | beam.Create(["The cells grew slowly."])
        own = texts | srpipe.ParseText(tmp_path / "leftmost") | beam.Filter(lambda row: row.words)
        _ = own | srpipe.CountDependencies() | srpipe.WriteTables(tmp_path / "tables", min_count=1)
        _ = own | srpipe.WriteParsedCorpus(tmp_path / "parsed")
    assert lexdeps.load(tmp_path / "tables").heads("The") == [] != lexdeps.load(tmp_path / "tables").dependents("The")
    assert json.loads((tmp_path / "parsed/_corpus.json").read_text())["heads"] == "DEFAULT l"

    texts = local() | beam.Create(["It grew."])
    mixed = (
        texts | "a" >> srpipe.ParseText(model),
        texts | "b" >> srpipe.ParseText(tmp_path / "leftmost"),
    ) | beam.Flatten()
    with pytest.raises(srparse.InputError, match="different head rules"):
        _ = mixed | srpipe.CountDependencies()


def test_rows_from_elsewhere_and_no_rows_at_all(commands, tmp_path):
    with local() as pipeline:
        rows = pipeline | beam.io.ReadFromParquet(str(commands / "parsed" / "*.parquet"))
        with pytest.warns(UserWarning, match="English head rules apply"):
            _ = rows | srpipe.CountDependencies() | srpipe.WriteTables(tmp_path / "tables")
        none = rows | beam.Filter(lambda _: False)
        _ = (
            none
            | "count" >> srpipe.CountDependencies(heads="english")
            | "write" >> srpipe.WriteTables(tmp_path / "empty")
        )
        _ = none | srpipe.WriteParsedCorpus(tmp_path / "parsed", language="english")
    assert all_files(tmp_path / "tables") == all_files(commands / "tables")
    assert (len(lexdeps.load(tmp_path / "empty")), rows_of(tmp_path / "parsed")) == (0, [])


def test_a_model_travels_as_its_name_and_is_loaded_once(model, tmp_path):
    assert SharedModel.named(None).source is None
    assert SharedModel.named(model).load() is SharedModel.named(model).load()

    (copy := tmp_path / "model").write_bytes(model.read_bytes())
    shared = SharedModel.named(copy)
    copy.write_bytes(b"retrained")
    with pytest.raises(srparse.InputError, match="another model than the run began with"):
        shared.load()
    copy.unlink()
    with pytest.raises(srparse.InputError, match="a worker cannot see this model"):
        shared.load()


def test_what_dask_cannot_do_is_refused(model, dask, tmp_path):
    sentences = (pipeline := on_dask(dask)) | beam.Create([("a", "It grew.")]) | srpipe.ParseText(model)
    with pytest.raises(srparse.InputError, match="no second outputs"):
        _ = sentences.bad | beam.Map(print)
    _ = sentences | srpipe.WriteParsedCorpus(tmp_path)
    _ = sentences | beam.Map(print)
    with pytest.raises(srparse.InputError, match="would skip 'WriteParsedCorpus/"):
        pipeline.run()

    _ = (pipeline := on_dask(dask)) | beam.Create([("a", None)]) | srpipe.ParseText(model)
    with pytest.raises(srparse.InputError, match="can neither count bad records nor set them aside"):
        run(pipeline)


def test_misuse_is_a_clear_error(model, tmp_path):
    sentences = local() | beam.Create(["It grew."]) | srpipe.ParseText(model)
    windowed = sentences | beam.WindowInto(beam.window.FixedWindows(60))
    (tmp_path / "notes.txt").write_text("mine")
    for rows, transform, message in [
        (windowed, srpipe.WriteParsedCorpus(tmp_path), "global window"),
        (sentences, srpipe.WriteTables(tmp_path / "t"), "takes what CountDependencies gives"),
        (sentences | srpipe.CountDependencies(), srpipe.WriteTables(tmp_path), "holds something other than tables"),
        (sentences, srpipe.ParseText(tmp_path / "notes.txt"), "notes.txt"),
        (local(), srpipe.ReadDocuments(tmp_path / "missing"), "missing"),
    ]:
        with pytest.raises(srparse.InputError, match=message):
            _ = rows | message >> transform
    with pytest.raises(Exception, match="a row needs a field `tree`"), local() as pipeline:
        _ = pipeline | beam.Create(["text"]) | srpipe.CountDependencies(heads="english")
