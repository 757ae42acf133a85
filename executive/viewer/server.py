"""The live page's HTTP server. It can move a robot, so it answers its own page and nobody else.

It listens on loopback, under a path that cannot be guessed. It also checks Host, against DNS rebinding,
and Origin and the content type, so that even a page that has learnt the address cannot send a command.
"""

import hmac
import json
import secrets
import sys
import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from typing import Any, Protocol
from urllib.parse import parse_qs, urlsplit

from skills.errors import InputError, Problem

_LOOPBACK = "127.0.0.1"
_LONGEST_COMMAND = 1000  # bytes
_SHUTDOWN_POLL = 0.1  # s
_JSON = "application/json"
_GUARD_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Site(Protocol):
    def page(self) -> str: ...

    def updates(self, first: int) -> str: ...

    def obey(self, command: Any) -> None: ...


class LiveServer(ThreadingTCPServer):
    daemon_threads = True
    allow_reuse_address = sys.platform != "win32"  # There it would let another program take the port.

    def __init__(self, port: int, site: Site) -> None:
        self.site, self.secret = site, secrets.token_urlsafe(16)
        self._thread = threading.Thread(target=self.serve_forever, args=[_SHUTDOWN_POLL], daemon=True)
        try:
            super().__init__((_LOOPBACK, port), _Handler)
        except OSError as error:
            cause = f"Cannot listen on port {port}: {error.strerror}"
            raise InputError(Problem(cause, "Leave --port out, for any free one.")) from error
        self.url = f"http://{_LOOPBACK}:{self.server_address[1]}/{self.secret}/"

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        if self._thread.is_alive():
            self.shutdown()
        self.server_close()

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), OSError):  # A browser may hang up at any time.
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: LiveServer
    timeout = 10  # s

    def do_GET(self) -> None:
        match self._resource():
            case None:
                self._refuse()
            case "":
                self._answer(HTTPStatus.OK, self.server.site.page(), "text/html")
            case "updates":
                first = parse_qs(urlsplit(self.path).query).get("from", ["0"])[0]
                if first.isdecimal() and len(first) < 10:
                    self._answer(HTTPStatus.OK, self.server.site.updates(int(first)), _JSON)
                else:
                    self._answer(HTTPStatus.BAD_REQUEST, "'from' is the number of a piece.")
            case _:
                self._answer(HTTPStatus.NOT_FOUND, "There is no such page.")

    def do_POST(self) -> None:
        if self._resource() != "command" or self.headers.get_content_type() != _JSON:
            self._refuse()
            return
        try:
            length = int(self.headers.get("Content-Length", ""))
            if not 0 <= length <= _LONGEST_COMMAND:
                raise ValueError("A command is short.")
            self.server.site.obey(json.loads(self.rfile.read(length)))
        except (ValueError, RecursionError) as error:
            self._answer(HTTPStatus.BAD_REQUEST, str(error))
        else:
            self._answer(HTTPStatus.OK, "{}", _JSON)

    def log_message(self, format: str, *args: Any) -> None:
        """The terminal is the run's."""

    def _resource(self) -> str | None:
        """What is asked for; None if the request is not from our page. A tunnel may change the port."""
        host = self.headers.get("Host", "")
        secret, slash, resource = self.path.partition("?")[0].removeprefix("/").partition("/")
        is_ours = (
            host.partition(":")[0] in (_LOOPBACK, "localhost")
            and self.headers.get("Origin") in (None, f"http://{host}")
            and hmac.compare_digest(secret.encode(), self.server.secret.encode())
        )
        return resource if is_ours and slash else None

    def _refuse(self) -> None:
        self._answer(HTTPStatus.FORBIDDEN, "Open the whole address that 'unlatch run --live' printed.")

    def _answer(self, status: HTTPStatus, text: str, kind: str = "text/plain") -> None:
        body = text.encode(errors="replace")
        self.send_response(status)
        headers = {"Content-Type": f"{kind}; charset=utf-8", "Content-Length": str(len(body))}
        for name, value in (headers | _GUARD_HEADERS).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)
