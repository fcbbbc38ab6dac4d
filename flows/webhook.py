"""Telling a webhook how a run ended. Its address may be a secret, so no message repeats any part of it."""

import base64
import html
import json
import logging
import socket
import threading
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import UTC, datetime

from prtr.errors import PrtrError
from prtr.flows.schedule import WEBHOOK_VARIABLE, Ending, read_webhook
from prtr.lake import Lake
from prtr.summary import RunSummary
from prtr.warehouse.summarise import headline

_log = logging.getLogger(__name__)


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """A redirected POST would arrive as a GET with no message, and look delivered."""

    def redirect_request(self, *request: object, **named: object) -> None:
        return None


@contextmanager
def announcing_failure(lake: Lake) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        announce(lake, str(error) or type(error).__name__)
        raise


def announce(lake: Lake, result: RunSummary | str) -> None:
    """Call the lake's webhook, if it has one, with a run's summary or the reason that it failed. Never raises."""
    try:
        webhook = read_webhook(lake)
        message = _message(lake, result)
        if (url := webhook.webhook_url.get_secret_value()) and message["status"] in webhook.webhook_on:
            _post(webhook_request(url), json.dumps(message).encode(), webhook.webhook_timeout_s)
    except PrtrError as error:
        _log.warning("The webhook was not told of this run. %s", error)


def webhook_request(url: str) -> urllib.request.Request:
    """A name and password in the address are sent as basic authentication."""
    wrong = PrtrError(f"Give schedule.webhook_url, or {WEBHOOK_VARIABLE}, as an http:// or https:// address.")
    try:
        parts = urllib.parse.urlsplit(url.strip())
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
            raise wrong
    except ValueError:
        raise wrong from None
    login, _, host = parts.netloc.rpartition("@")
    headers = {"Content-Type": "application/json", "User-Agent": "prtr"}
    if login:
        headers["Authorization"] = "Basic " + base64.b64encode(urllib.parse.unquote_to_bytes(login)).decode()
    return urllib.request.Request(parts._replace(netloc=host).geturl(), headers=headers, method="POST")


def _message(lake: Lake, result: RunSummary | str) -> dict[str, object]:
    status: Ending
    if isinstance(result, str):
        status, detail, counts = "failed", result, None
    else:
        status, detail = "published" if result.complete else "published_with_rejections", headline(result)
        counts = {name: value for name, value in asdict(result).items() if isinstance(value, int)}
    return {
        # Chat services show this field, and would read <...> in a file's name as a link or a mention.
        "text": html.escape(f"prtr, {lake.root.name}: {status.replace('_', ' ')}. {detail}", quote=False),
        "status": status,
        "host": socket.gethostname(),
        "lake": str(lake.root),
        "finished_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "error": detail if counts is None else None,
        "counts": counts,
    }


def _post(request: urllib.request.Request, body: bytes, timeout_s: float) -> None:
    faults = [f"It did not answer within {timeout_s:g} s."]

    def send() -> None:
        try:
            urllib.request.build_opener(_NoRedirects).open(request, body, timeout_s).close()
            faults.clear()
        except urllib.error.HTTPError as error:
            faults.append(f"It answered with HTTP status {error.code}.")
        except Exception as error:
            cause = error.reason if isinstance(error, urllib.error.URLError) else error
            if not isinstance(cause, TimeoutError):
                faults.append(f"It cannot be reached ({type(cause).__name__}).")

    # A socket's time-out covers neither the name's look-up nor an answer that trickles in.
    sender = threading.Thread(target=send, daemon=True)
    sender.start()
    sender.join(timeout_s)
    for fault in faults[-1:]:
        raise PrtrError(fault)
