"""Servers on loopback that stand in for object stores, and for HDFS."""

import json
import os
import shutil
import threading
from collections.abc import Callable
from contextlib import contextmanager
from dataclasses import dataclass, field
from unittest import mock

HOST = "127.0.0.1"
BUCKET = "bucket"
UNLISTED = "unlisted"  # a folder on S3 that may be read, but not listed


def cut_off_from_clouds():
    """Before any cloud library is imported: no real credentials, and no look-up of a cloud machine's metadata."""
    for name in list(os.environ):
        if name.startswith(("AWS_", "GOOGLE_", "CLOUDSDK_", "GCE_")):
            del os.environ[name]
    os.environ.update(
        AWS_EC2_METADATA_DISABLED="true",
        AWS_ACCESS_KEY_ID="dummy-from-environment",
        AWS_SECRET_ACCESS_KEY="dummy",
        AWS_DEFAULT_REGION="us-east-1",
        AWS_CONFIG_FILE=os.devnull,
        AWS_SHARED_CREDENTIALS_FILE=os.devnull,
        NO_GCE_CHECK="true",
        CLOUDSDK_CONFIG=os.devnull,
        DISABLE_GCS_PYTHON_CLIENT_OTEL_BUCKET_METADATA="true",
        no_proxy=",".join(filter(None, [HOST, "localhost", os.environ.get("no_proxy")])),
    )


@dataclass
class Store:
    """`put` and `files` use the store's own client, and so check our code from outside."""

    root: str
    options: list[str]  # for Beam
    put: Callable[[str, bytes], object]
    files: Callable[[str], dict[str, bytes]]  # those whose names start so
    requests: list[str] = field(default_factory=list)

    @property
    def flags(self):
        return [f"--beam-option={option}" for option in self.options]


@contextmanager
def _serving(application):
    from werkzeug.serving import WSGIRequestHandler, make_server

    class Quiet(WSGIRequestHandler):
        def log(self, *_):
            pass

    server = make_server(HOST, 0, application, threaded=True, request_handler=Quiet)
    threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
    try:
        yield server.server_port
    finally:
        server.shutdown()


@contextmanager
def s3():
    import boto3
    from moto.server import create_backend_app
    from werkzeug import Response

    moto, requests = create_backend_app("s3"), []

    def application(environ, respond):
        key = environ["HTTP_AUTHORIZATION"].partition("Credential=")[2].partition("/")[0]
        requests.append(f"{environ['REQUEST_METHOD']} {environ['RAW_URI']} {key}")
        if UNLISTED in environ["RAW_URI"]:
            answer = Response.from_app(moto, environ)
            # S3 answers so for a missing file too, if the caller may not list.
            if "list-type" in environ["QUERY_STRING"] or answer.status_code == 404:
                answer = Response("<Error><Code>AccessDenied</Code><Message>Access Denied</Message></Error>", 403)
            return answer(environ, respond)
        return moto(environ, respond)

    # The endpoint is in the environment too, so that a client that missed its options still stays on loopback.
    with _serving(application) as port, mock.patch.dict(os.environ, AWS_ENDPOINT_URL=f"http://{HOST}:{port}"):
        endpoint = os.environ["AWS_ENDPOINT_URL"]
        bucket = boto3.resource("s3", endpoint_url=endpoint).create_bucket(Bucket=BUCKET)
        yield Store(
            root=f"s3://{BUCKET}",
            options=[
                f"--s3_endpoint_url={endpoint}",
                "--s3_access_key_id=dummy-from-options",
                "--s3_secret_access_key=x",
            ],
            put=lambda name, data: bucket.put_object(Key=name, Body=data),
            files=lambda start: {each.key: each.get()["Body"].read() for each in bucket.objects.filter(Prefix=start)},
            requests=requests,
        )


@contextmanager
def gcs():
    from gcp_storage_emulator import server as emulator
    from google.auth.credentials import AnonymousCredentials
    from google.cloud import storage

    requests = []

    def record(handler, *_):
        requests.append(f"{handler.command} {handler.path}")

    server = emulator.create_server(HOST, 0, in_memory=True, default_bucket=BUCKET)
    with (
        mock.patch.object(emulator.RequestHandler, "log_request", record),
        mock.patch.object(emulator.server.HTTPServer, "request_queue_size", 64),
        server,
        mock.patch.dict(os.environ, STORAGE_EMULATOR_HOST=f"http://{HOST}:{server._api._httpd.server_port}"),
    ):
        endpoint = {"api_endpoint": os.environ["STORAGE_EMULATOR_HOST"]}
        bucket = storage.Client("dummy", AnonymousCredentials(), client_options=endpoint).bucket(BUCKET)
        yield Store(
            root=f"gs://{BUCKET}",
            options=[],
            put=lambda name, data: bucket.blob(name).upload_from_string(data),
            files=lambda start: {
                b.name: bucket.blob(b.name).download_as_bytes() for b in bucket.list_blobs(prefix=start)
            },
            requests=requests,
        )


@contextmanager
def hdfs(folder):
    """Not Hadoop: the few WebHDFS operations that Beam's client uses, on a local folder."""
    from werkzeug import Request, Response

    def status_of(path, name):
        size, kind = (0, "DIRECTORY") if path.is_dir() else (path.stat().st_size, "FILE")
        return {"pathSuffix": name, "type": kind, "length": size, "modificationTime": path.stat().st_mtime * 1000}

    def put(name, data):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)

    @Request.application
    def application(request):
        name, operation = request.path.removeprefix("/webhdfs/v1/"), request.args["op"]
        path = folder / name
        if operation == "CREATE":
            if "data" not in request.args:
                return Response(status=307, headers={"Location": request.url + "&data=true"})
            put(name, request.get_data())
            return Response(status=201)
        if not path.exists():
            error = {"exception": "FileNotFoundException", "message": f"File /{name} does not exist."}
            return Response(json.dumps({"RemoteException": error}), 404)
        match operation:
            case "OPEN":
                return Response(
                    path.read_bytes()[request.args.get("offset", 0, int) :][: request.args.get("length", None, int)]
                )
            case "GETFILESTATUS":
                answer = {"FileStatus": status_of(path, "")}
            case "LISTSTATUS":
                listed = [status_of(p, p.name) for p in path.iterdir()] if path.is_dir() else [status_of(path, "")]
                answer = {"FileStatuses": {"FileStatus": listed}}
            case "RENAME":
                target = folder / request.args["destination"].lstrip("/")
                answer = {"boolean": not target.exists() and bool(path.rename(target))}
            case "DELETE":
                (shutil.rmtree if path.is_dir() else os.remove)(path)
                answer = {"boolean": True}
        return Response(json.dumps(answer))

    def files(start):
        named = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
        return {name: path.read_bytes() for name, path in named.items() if name.startswith(start)}

    with _serving(application) as port:
        options = [f"--hdfs_host={HOST}", f"--hdfs_port={port}", "--hdfs_user=dummy"]
        yield Store(root="hdfs:/", options=options, put=put, files=files)
