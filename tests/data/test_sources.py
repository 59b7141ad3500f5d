"""Downloads are tested against a server on loopback."""

import hashlib
import io
import socket
import ssl
import subprocess
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from pydantic import ValidationError

from donghai.core import limits
from donghai.core.errors import InputError
from donghai.core.settings.catch_tables import Source
from donghai.data import download
from donghai.data.sources import retrieve
from donghai.pipeline import direct
from donghai.pipeline.planning.request import Request

BODY = b"stock,year,catch_t\n" + b"cod,2000,12345\n" * 50
SILENCE = object()
PIN = hashlib.sha256(BODY).hexdigest()


def archive():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as file:
        file.writestr("catch.csv", BODY)
    return packed.getvalue()


def answer(body=BODY, *, status=200, length=True, cut=None, headers=""):
    header = f"Content-Length: {len(body)}\r\n" if length else ""
    return f"HTTP/1.0 {status} X\r\n{header}{headers}\r\n".encode() + body[:cut]


def source(url, sha256=None, **more):
    return Source(url=url, origin="a test", licence="none", sha256=sha256, **more)


@pytest.fixture(autouse=True)
def no_pauses_or_proxy(monkeypatch):
    monkeypatch.setattr(download, "PAUSES", (0, 0))
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def server():
    """Gives its `answers` in turn, and then the last for ever."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            reply = server.answers[min(server.asked, len(server.answers) - 1)]
            server.asked, server.path = server.asked + 1, self.path
            if reply is SILENCE:
                self.rfile.read()
            else:
                self.wfile.write(reply)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.url = 0, f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def nowhere():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{closed.getsockname()[1]}"


@pytest.mark.parametrize("pin", [PIN, PIN.upper(), None])
def test_a_file_is_downloaded_once_and_again_if_its_copy_is_altered(server, tmp_path, pin):
    server.answers = [answer()]
    declared = source(f"{server.url}/data/%E6%B8%94%E8%8E%B7%20a.csv?raw=1", pin)
    path = retrieve("a", declared, tmp_path, None)
    assert (path, path.read_bytes()) == (tmp_path / "渔获 a.csv", BODY)
    retrieve("a", declared, tmp_path, None)
    assert server.asked == 1
    path.write_bytes(BODY.replace(b"5", b"6"))
    assert retrieve("a", declared, tmp_path, None).read_bytes() == BODY


def test_a_new_address_is_downloaded_anew(server, tmp_path):
    server.answers = [answer(b"old"), answer(b"new")]
    retrieve("a", source(f"{server.url}/2024/a.csv"), tmp_path, None)
    assert retrieve("a", source(f"{server.url}/2025/a.csv"), tmp_path, None).read_bytes() == b"new"


def test_passing_faults_are_retried(server, tmp_path):
    server.answers = [answer(status=503), answer(cut=40), answer()]
    assert retrieve("a", source(f"{server.url}/a.csv"), tmp_path, None).read_bytes() == BODY


@pytest.mark.parametrize(
    ("name", "pin", "reply", "cause"),
    [
        ("a.csv", None, answer(cut=100), "cut off"),
        ("a.csv", None, b"HTTP/1.1 200 X\r\nTransfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n", "cut off"),
        ("a.csv", None, answer(length=False, cut=100), "gives no length"),
        ("a.csv", None, answer(b""), "cut off"),
        ("a.csv", PIN, answer(length=False, cut=100), "checksum"),
        ("a.csv", PIN, answer(BODY.replace(b"5", b"6")), "checksum"),
        ("a.zip", None, answer(archive(), length=False, cut=-30), "cut off"),
        ("a.zip", None, answer(archive().replace(b"12345", b"12346", 1)), "damaged"),
        ("a.xlsx", None, answer(b"<html>Please sign in</html>"), "a web page"),
        ("a.csv", None, answer(b"\n<!DOCTYPE html>\n<p>Blocked"), "a web page"),
        ("a.csv", PIN, answer(b"<!-- x --><HTML>"), "a web page"),
        ("a.csv", None, b"", "connection was cut"),
        ("a.csv", None, answer(status=429, headers="Retry-After: 3600\r\n"), "wait 3600 s"),
        ("a.csv", None, answer(status=404), "error 404"),
    ],
    ids=lambda value: value if isinstance(value, str) and value != PIN else "",
)
def test_a_cut_off_or_altered_download_is_never_kept(server, tmp_path, name, pin, reply, cause):
    server.answers = [reply]
    with pytest.raises(InputError, match=cause):
        retrieve("a", source(f"{server.url}/{name}", pin), tmp_path, None)
    assert list(tmp_path.iterdir()) == []


def test_a_download_stops_at_the_size_limit(server, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    server.answers = [answer()]
    with pytest.raises(InputError, match="over the limit"):
        retrieve("a", source(f"{server.url}/a.csv"), tmp_path, None)


def test_with_no_server_the_message_says_what_to_do(nowhere, tmp_path):
    with pytest.raises(InputError, match=r"refused the connection.*a\.csv.*--mirror"):
        retrieve("a", source(f"{nowhere}/a.csv"), tmp_path, None)


def test_a_timeout_is_retried_and_named(server, tmp_path, monkeypatch):
    monkeypatch.setattr(download, "READ_SECONDS", 0.1)
    server.answers = [SILENCE]
    with pytest.raises(InputError, match="did not answer in time"):
        retrieve("a", source(f"{server.url}/a.csv"), tmp_path, None)
    monkeypatch.setattr(download, "READ_SECONDS", 2)
    server.answers, server.asked = [SILENCE, answer()], 0
    assert retrieve("a", source(f"{server.url}/a.csv"), tmp_path, None).read_bytes() == BODY


def test_the_pause_that_a_server_asks_for_is_kept(server, tmp_path, monkeypatch):
    pauses = []
    monkeypatch.setattr(download.time, "sleep", pauses.append)
    server.answers = [answer(status=429, headers="Retry-After: 7\r\n"), answer()]
    retrieve("a", source(f"{server.url}/a.csv"), tmp_path, None)
    assert pauses == [7]


def test_a_bad_certificate_is_named_and_an_own_one_can_be_trusted(tmp_path, monkeypatch):
    key, certificate = tmp_path / "key", tmp_path / "certificate"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    secure = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    secure.load_cert_chain(certificate, key)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.wfile.write(answer())

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.socket = secure.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        declared = source(f"https://127.0.0.1:{server.server_port}/a.csv")
        with pytest.raises(InputError, match="certificate is not trusted"):
            retrieve("a", declared, tmp_path / "out", None)
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
        assert retrieve("a", declared, tmp_path / "out", None).read_bytes() == BODY
        server.shutdown()


def use_proxy(monkeypatch, address):
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("http_proxy", address)


def test_a_web_proxy_is_used(server, nowhere, tmp_path, monkeypatch):
    server.answers = [answer()]
    use_proxy(monkeypatch, server.url)
    assert retrieve("a", source(f"{nowhere}/a.csv"), tmp_path, None).read_bytes() == BODY
    assert server.path == f"{nowhere}/a.csv"


def test_a_socks_proxy_is_used(nowhere, tmp_path, monkeypatch):
    def serve():
        with listener.accept()[0] as caller:
            for reply in (b"\x05\x00", b"\x05\x00\x00\x01" + bytes(6), answer()):  # RFC 1928, then the file
                caller.recv(4096)
                caller.sendall(reply)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        use_proxy(monkeypatch, f"socks5h://127.0.0.1:{listener.getsockname()[1]}")
        assert retrieve("a", source(f"{nowhere}/a.csv"), tmp_path, None).read_bytes() == BODY


@pytest.mark.parametrize("scheme", ["http", "socks5h"])
def test_a_dead_proxy_is_blamed(server, nowhere, tmp_path, monkeypatch, scheme):
    use_proxy(monkeypatch, nowhere.replace("http", scheme))
    with pytest.raises(InputError, match="The proxy did not pass"):
        retrieve("a", source(f"{server.url}/a.csv"), tmp_path, None)


def test_a_pinned_file_may_come_from_another_address(server, nowhere, tmp_path):
    server.answers = [*[answer(b"altered")] * 3, answer()]
    others = [f"{server.url}/b.csv", f"{server.url}/c.csv"]
    path = retrieve("a", source(f"{nowhere}/a.csv", PIN, other_urls=others), tmp_path, None)
    assert (path.name, path.read_bytes(), server.path) == ("a.csv", BODY, "/c.csv")
    with pytest.raises(ValidationError, match="needs a `sha256`"):
        source(f"{nowhere}/a.csv", other_urls=others)


def test_every_missing_file_is_named_at_once_with_its_own_cause(server, nowhere, tmp_path):
    server.answers = [answer(status=404)]
    lines = [f"  {name}: {{url: '{url}/{name}.csv', origin: a test, licence: none}}" for name, url in
             (("north", server.url), ("south", nowhere))]  # fmt: skip
    (tmp_path / "project.yaml").write_text("\n".join(["catch: {tables: [north, south]}", "sources:", *lines]))
    with pytest.raises(InputError) as raised:
        direct.check(Request(str(tmp_path)))
    causes = {problem.file: problem.cause for problem in raised.value.problems}
    assert "404" in causes["north.csv"]
    assert "refused" in causes["south.csv"]


def test_a_mirror_is_checked_and_followed(nowhere, tmp_path):
    out, pinned, unpinned = tmp_path / "out", source(f"{nowhere}/a.csv", PIN), source(f"{nowhere}/a.csv")
    with pytest.raises(InputError, match="does not hold"):
        retrieve("a", pinned, out, tmp_path)
    (tmp_path / "a.csv").write_bytes(b"revised")
    with pytest.raises(InputError, match="checksum"):
        retrieve("a", pinned, out, tmp_path)
    assert retrieve("a", unpinned, out, tmp_path).read_bytes() == b"revised"
    (tmp_path / "a.csv").write_bytes(BODY)
    inode = retrieve("a", unpinned, out, tmp_path).stat().st_ino
    assert retrieve("a", pinned, out, None).stat().st_ino == inode


@pytest.mark.parametrize("url", ["a.csv", "file:///a.csv", "http://127.0.0.1/", "http://127.0.0.1/a/%2e%2e"])
def test_an_address_must_name_a_file_on_the_web(url):
    with pytest.raises(ValidationError, match="name of a file"):
        source(url)
