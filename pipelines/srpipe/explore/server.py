"""The web server: where it listens, whom it answers, and what it does with every request."""

import ipaddress
import logging
import mimetypes
import socket
from collections.abc import Callable

from flask import Flask, Response, abort, redirect, render_template, request
from flask.typing import ResponseReturnValue
from jinja2 import StrictUndefined
from waitress.server import create_server
from werkzeug.exceptions import HTTPException

from srbase import InputError
from srpipe.explore import address, glossary, search_views, sentence_views, word_views
from srpipe.explore.site import Site

_USUAL_PORT = 8765
_THREADS = 6
_MOST_HEADER_BYTES = 64 * 1024  # the address included
_LOOPBACK_NAMES = ("localhost", "127.0.0.1", "[::1]")
_PAGES = ("search", "sketch", "contrast", "terms", "try_sentence")
# Python asks the system for these. Some editors tell Windows that .js is plain text, which a browser will not run.
_STATIC_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_HEADERS = {
    # Should a corpus's text ever reach the page as markup, it could still run no script and load nothing.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
}


class Server:
    """The server of one site. It listens from the moment that it is made."""

    def __init__(self, site: Site, host: str, port: int | None) -> None:
        listener = _listen(host, port)
        bound_host, bound_port = listener.getsockname()[:2]
        bound = ipaddress.ip_address(bound_host)
        self._site = site
        self.is_private = bound.is_loopback
        name = "localhost" if bound.is_unspecified else f"[{host}]" if ":" in host else host
        self.url = f"http://{name}:{bound_port}/"
        # It warns whenever a request waits for a thread.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        app = create_app(site, None if bound.is_unspecified else name)
        _warm_up(app)
        self._server = create_server(
            app,
            sockets=[listener],
            threads=_THREADS,
            max_request_header_size=_MOST_HEADER_BYTES,
            max_request_body_size=1,
        )

    def run(self) -> None:
        """Answers requests until Ctrl-C."""
        try:
            self._server.run()
        finally:
            self._site.counts.take_turn()  # or a count would keep the process alive


def create_app(site: Site, host: str | None = "localhost") -> Flask:
    """The site as a WSGI application. `host` is the name that it listens on, or None for all addresses."""
    for suffix, media_type in _STATIC_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    app = Flask(__package__)
    app.extensions[Site.KEY] = site
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True, "undefined": StrictUndefined}
    _add_views(app, site)
    app.jinja_env.filters["figure"] = lambda number, decimals=0: f"{number:,.{decimals}f}"
    app.jinja_env.globals.update(
        site=site,
        endpoints=set(app.view_functions),
        here=address.here,
        write_condition=address.write_condition,
        operators=address.OPERATORS,
        most_characters=address.MOST_CHARACTERS,
        explain=glossary.explain,
    )

    @app.before_request
    def refuse_strangers() -> None:
        if not _is_own_name(request.headers.get("Host", ""), host):
            abort(403, "This server answers only to its own address. To use another name, give it to --host.")
        # Another site may link to the page, but not set the server to work in the background.
        if (
            request.headers.get("Sec-Fetch-Site") == "cross-site"
            and request.headers.get("Sec-Fetch-Dest") != "document"
        ):
            abort(403, "This server does not answer other sites.")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    app.register_error_handler(InputError, _form_with_error)
    app.register_error_handler(HTTPException, _plain_error)
    return app


def _listen(host: str, port: int | None) -> socket.socket:
    """A socket on the port. 0 is any free one; None is the usual one if that is free, so that bookmarks work."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, _USUAL_PORT if port is None else port), family=family)
    except (OSError, TypeError) as error:  # TypeError is for a name that IDNA cannot encode
        if port is None:
            return _listen(host, 0)
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot listen on {host}, port {port}: {reason}; see --port and --host") from None


def _warm_up(app: Flask) -> None:
    """Compiles the templates, and loads what a search needs, so that the first query is as quick as any."""
    app.test_client().get("/search?q=a&hit=0")
    app.extensions[Site.KEY].counts.take_turn()


def _add_views(app: Flask, site: Site) -> None:
    views: dict[str, Callable[[], ResponseReturnValue]] = {
        "/try": sentence_views.try_sentence,
        "/pattern": sentence_views.pattern,
        "/glossary": sentence_views.glossary,
    }
    if site.corpus is not None or site.tables is not None:
        views |= {"/sketch": word_views.sketch, "/terms": word_views.terms}
    if site.corpus is not None:
        views |= {
            "/search": search_views.search,
            "/hits.csv": search_views.hits_csv,
            "/values": search_views.values,
            "/contrast": word_views.contrast,
        }
    for path, view in views.items():
        app.add_url_rule(path, view_func=view)
    first = next(path for path in ("/search", "/sketch", "/try") if path in views)
    app.add_url_rule("/", "home", lambda: redirect(first))


def _is_own_name(header: str, host: str | None) -> bool:
    """Whether a Host header names this server, and not a site that points its name here (DNS rebinding)."""
    start, _, port = header.rpartition(":")
    name = (start if port.isdigit() else header).lower()
    if host is not None:
        return name in (*_LOOPBACK_NAMES, host.lower())
    try:
        ipaddress.ip_address(name.strip("[]"))
    except ValueError:
        return name in ("localhost", socket.gethostname().lower())
    return True


def _form_with_error(error: InputError) -> Response:
    """The view's own page with the error. Its template has its name, and shows only the form without a `result`."""
    if request.endpoint not in _PAGES:
        return Response(str(error), 400, mimetype="text/plain")
    return Response(render_template(f"{request.endpoint}.html", error=error), 400)


def _plain_error(error: HTTPException) -> Response:
    return Response(f"{error.name}. {error.description}\n", error.code, mimetype="text/plain")
