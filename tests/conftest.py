import importlib.util
import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from tests import stores

stores.cut_off_from_clouds()
# On a Python that is newer than itself, Beam warns on import. Some tests read all that a command prints.
os.environ.setdefault("PYTHONWARNINGS", "ignore:This version of Apache Beam has not been sufficiently tested")
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption("--core", help="a folder with another build of the compiled core")


def pytest_configure(config):
    if folder := config.getoption("--core"):
        spec = importlib.util.spec_from_file_location("srparse._core", next(Path(folder).glob("_core*.so")))
        sys.modules["srparse._core"] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules["srparse._core"])


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SRPARSE_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.delenv("SRPARSE_MIRROR", raising=False)
        yield


@pytest.fixture(scope="session")
def treebank():
    import srparse

    return list(srparse.read_trees("sample:train"))


@pytest.fixture(scope="session")
def tables(treebank, tmp_path_factory):
    import lexdeps

    sentences = [(tree.words, [dependency.head for dependency in tree.dependencies()]) for tree in treebank[::2]]
    return lexdeps.build(sentences, tmp_path_factory.mktemp("tables") / "tables", min_count=1)


@pytest.fixture(scope="session")
def model(treebank, tables, tmp_path_factory):
    import srparse

    path = tmp_path_factory.mktemp("model") / "model"
    srparse.train(treebank, path, tables=tables, epochs=20)
    return path


@pytest.fixture(scope="session")
def parser(model):
    import srparse

    return srparse.load(model)


@pytest.fixture(scope="session")
def servers(tmp_path_factory):
    with stores.s3() as s3, stores.gcs() as gcs, stores.hdfs(tmp_path_factory.mktemp("hdfs")) as hdfs:
        yield {"s3": s3, "gcs": gcs, "hdfs": hdfs}


@pytest.fixture(scope="session")
def dask(servers):
    """A scheduler's address. Its worker starts after the servers, and so has their endpoints in its environment."""
    from distributed import LocalCluster

    addresses = {"host": stores.HOST, "dashboard_address": f"{stores.HOST}:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, **addresses) as cluster:
        yield cluster.scheduler_address


@pytest.fixture(scope="session")
def network_model(treebank, tmp_path_factory):
    import srparse
    from tests.support import TINY_NETWORK

    path = tmp_path_factory.mktemp("network") / "model"
    srparse.train(treebank, path, scorer="network", **TINY_NETWORK, dropout=0.1, threads=1)
    return path


@pytest.fixture(scope="session")
def _roberta():
    """Skips a test of `english-trf` where its encoder can be neither found nor downloaded."""
    from srparse.resources import STRONG_TEACHER, find_model
    from srparse.teacher import NoEncoderError, files
    from srparse.teacher.hub import EncoderFile

    with files.reading(find_model(STRONG_TEACHER)) as (meta, _):
        encoder = EncoderFile(**meta["network"]["difference_from"])
    try:
        encoder.fetch()
    except NoEncoderError as error:
        pytest.skip(str(error))
