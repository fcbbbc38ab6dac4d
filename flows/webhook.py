"""Calling a webhook. Its address may be a secret, so no message repeats any part of it."""

import base64
import threading
import urllib.error
import urllib.parse
import urllib.request

from prtr.errors import PrtrError
from prtr.flows.schedule import WEBHOOK_VARIABLE


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """A redirected POST would arrive as a GET with no message, and look delivered."""

    def redirect_request(self, *request: object, **named: object) -> None:
        return None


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


def post(request: urllib.request.Request, body: bytes, timeout_s: float) -> None:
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
