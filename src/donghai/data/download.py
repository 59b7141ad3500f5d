"""Download one address, patiently, and say what really went wrong. Proxies are taken from the environment."""

import socket
import ssl
import time
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path

from donghai.core import limits
from donghai.core.text import say

PAUSES = (0.5, 1.5)  # seconds between attempts
LONGEST_PAUSE = 60  # that a server may ask for
CONNECT_SECONDS, READ_SECONDS = 10, 30
BUSY = (408, 429, 500, 502, 503, 504)  # answers that are worth another attempt


class Unusable(Exception):
    """Why an attempt gave no sound file."""

    def __init__(self, cause: str, *, retry: bool = True, pause: float = 0) -> None:
        super().__init__(cause)
        self.cause, self.retry, self.pause = cause, retry, pause


def download(url: str, target: Path, check: Callable[[Path], None], is_checked: bool) -> None:
    """`check` raises `Unusable` for a bad file; `is_checked` says that it would notice one that is cut off."""
    for pause in (*PAUSES, None):
        try:
            _attempt(url, target, is_checked)
            check(target)
            return
        except Unusable as fault:
            if pause is None or not fault.retry:
                raise
            time.sleep(max(pause, fault.pause))


def check_size(size: int, limit: int | None = None) -> None:
    limit = limit or limits.FILE_BYTES
    if size > limit:
        raise Unusable(say("The file is over the limit of {limit} MB.", limit=limit // 2**20), retry=False)


def _attempt(url: str, target: Path, is_checked: bool) -> None:
    import requests

    try:
        answer = requests.get(url, stream=True, timeout=(CONNECT_SECONDS, READ_SECONDS))
    except (OSError, ValueError) as error:
        raise _no_answer(error) from None
    with answer, target.open("wb") as file:
        if answer.status_code != 200:
            raise _refusal(answer.status_code, _seconds(answer.headers.get("retry-after", "")))
        marks_its_end = "content-length" in answer.headers or "chunked" in answer.headers.get("transfer-encoding", "")
        if not (marks_its_end or is_checked):
            cause = say("Its server gives no length and the config no `sha256`, so a cut-off file would go unnoticed.")
            raise Unusable(cause, retry=False)
        try:
            for chunk in answer.iter_content(2**16):  # raises if the body ends before its stated length
                file.write(chunk)
                check_size(file.tell())
        except requests.RequestException as error:
            stalled = any(isinstance(cause, TimeoutError) for cause in _causes(error))
            raise _no_answer(error) if stalled else Unusable(say("The file is cut off or damaged.")) from None


def _refusal(code: int, pause: float) -> Unusable:
    if code in BUSY and pause > LONGEST_PAUSE:
        return Unusable(say("Its server is busy, and asks us to wait {pause:.0f} s.", pause=pause), retry=False)
    return Unusable(say("Its server answered with error {code}.", code=code), retry=code in BUSY, pause=pause)


def _seconds(retry_after: str) -> float:
    """The header holds a number of seconds, or a date."""
    try:
        if retry_after.strip().isdecimal():
            return float(retry_after)
        return (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds()
    except (TypeError, ValueError):
        return 0


def _no_answer(error: Exception) -> Unusable:
    import socks
    from requests import exceptions

    def arose_from(*kinds: type) -> bool:
        return any(isinstance(cause, kinds) for cause in _causes(error))

    if arose_from(ssl.SSLCertVerificationError):
        cause = say(
            "Its certificate is not trusted. If your institute inspects connections, set REQUESTS_CA_BUNDLE to its "
            "certificate."
        )
        return Unusable(cause, retry=False)
    if arose_from(exceptions.ProxyError, exceptions.InvalidProxyURL, socks.ProxyError):
        return Unusable(say("The proxy did not pass the request on. Check HTTPS_PROXY, HTTP_PROXY and ALL_PROXY."))
    if arose_from(TimeoutError, exceptions.Timeout):
        return Unusable(say("Its server did not answer in time. It may be blocked here: a proxy can help."))
    if arose_from(ConnectionResetError, ConnectionAbortedError, ssl.SSLEOFError):
        return Unusable(say("The connection was cut. It may be blocked here: a proxy can help."))
    if arose_from(socket.gaierror):
        return Unusable(say("Its server's name was not found: there may be no network."))
    if arose_from(ConnectionRefusedError):
        return Unusable(say("Its server refused the connection."))
    return Unusable(say("Its server cannot be reached ({fault}).", fault=str(list(_causes(error))[-1])[:200]))


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__
