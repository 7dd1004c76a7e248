"""Serve the marking page to this machine alone, under an address that nobody can guess."""

import json
import secrets
from contextlib import suppress
from dataclasses import dataclass
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, Protocol
from urllib.parse import parse_qsl, urlsplit

from evt_course.material import CourseError

HOST = "127.0.0.1"
LONGEST_REQUEST = 100_000  # bytes
SCRIPT = "marking.js"
HEADERS = {
    # Only our one script runs, and nothing loads from anywhere, whatever a student has written.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'unsafe-inline'; img-src data:; form-action 'none'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


class Marking(Protocol):
    """What stands behind the page. A `BlockingIOError` asks the page to try again."""

    def page(self, question: str, student: str) -> str: ...

    def enter(self, entry: dict[str, str]) -> dict[str, Any]: ...

    def hand_back(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class _Reply:
    status: HTTPStatus
    text: str
    kind: str = "text/plain"
    location: str = ""


class _Handler(BaseHTTPRequestHandler):
    server: "Server"
    timeout = 30

    def log_message(self, format: str, *args: Any) -> None:
        """Log nothing: each line would hold the token."""

    def _entry(self) -> dict[str, str]:
        length = int(self.headers.get("Content-Length", 0))
        if not 0 <= length <= LONGEST_REQUEST:
            raise CourseError("That is too long to save.")
        return {
            name: str(value) for name, value in dict(json.loads(self.rfile.read(length))).items()
        }

    def _route(self, name: str, query: dict[str, str]) -> _Reply:
        marking, asked = self.server.marking, (self.command, name)
        if asked == ("GET", ""):
            page = marking.page(query.get("question", ""), query.get("student", ""))
            return _Reply(HTTPStatus.OK, page, "text/html")
        if asked == ("GET", SCRIPT):
            script = Path(__file__).with_name(SCRIPT).read_text(encoding="utf-8")
            return _Reply(HTTPStatus.OK, script, "text/javascript")
        if asked in (("POST", "save"), ("POST", "upload")):
            entry = self._entry()
            done = marking.enter(entry) if name == "save" else marking.hand_back()
            return _Reply(HTTPStatus.OK, json.dumps(done), "application/json")
        return _Reply(HTTPStatus.NOT_FOUND, "There is no such page.")

    def _reply(self) -> _Reply:
        address, server = urlsplit(self.path), self.server
        token, _, name = address.path.removeprefix("/").partition("/")
        # Under any other name, we would be answering some website that points at this machine.
        if self.headers.get("Host") in server.names:
            if server.redeem(token):
                return _Reply(HTTPStatus.SEE_OTHER, "", location=server.address)
            if secrets.compare_digest(token.encode(), server.token.encode()):
                return self._route(name, dict(parse_qsl(address.query)))
        return _Reply(HTTPStatus.FORBIDDEN, "Open the address that `evt-course mark` printed.")

    def do_GET(self) -> None:
        try:
            reply = self._reply()
        except BlockingIOError as error:
            reply = _Reply(HTTPStatus.SERVICE_UNAVAILABLE, str(error))
        except (CourseError, OSError) as error:
            reply = _Reply(HTTPStatus.CONFLICT, str(error))
        except (ValueError, TypeError, KeyError):
            reply = _Reply(HTTPStatus.BAD_REQUEST, "That was not understood. Reload the page.")
        body = reply.text.encode(errors="replace")
        headers = {"Content-Type": f"{reply.kind}; charset=utf-8", "Content-Length": len(body)}
        headers |= {"Location": reply.location} if reply.location else {}
        headers |= {"Refresh": 2} if reply.status == HTTPStatus.SERVICE_UNAVAILABLE else {}
        with suppress(ConnectionError):  # the marker has gone on to another page
            self.send_response(reply.status)
            for name, value in (HEADERS | headers).items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body)

    do_POST = do_GET


class Server(ThreadingHTTPServer):
    """The page, at `address`, on a port that is free."""

    def __init__(self, marking: Marking) -> None:
        super().__init__((HOST, 0), _Handler)
        self.marking, self.token = marking, secrets.token_urlsafe(24)
        self.names = [f"{name}:{self.server_port}" for name in (HOST, "localhost")]
        self.address = f"http://{self.names[0]}/{self.token}/"
        self._tickets: dict[str, bool] = {}

    def ticket(self) -> str:
        """Return an address that works once, since other users can read a browser's arguments."""
        self._tickets[ticket := secrets.token_urlsafe(24)] = True
        return f"http://{self.names[0]}/{ticket}"

    def redeem(self, ticket: str) -> bool:
        """Tell whether a ticket is good, and spend it."""
        return self._tickets.pop(ticket, False)
