import hashlib
import io
import tarfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from workbench.errors import Cancelled, WorkbenchError
from workbench.progress import silent
from workbench.project import download

CORPUS = {"slt/wav/a.wav": b"sound", "slt/etc/txt.done.data": b'( a "Hi" )', "slt/mcep/a.mcep": b"unwanted"}


def archive(members):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:bz2") as tar:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            if content in (tarfile.SYMTYPE, tarfile.LNKTYPE, tarfile.FIFOTYPE):
                member.type, member.linkname, content = content, "slt/wav/a.wav", b""
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    return packed.getvalue()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        self.send_response(self.server.status)
        if self.server.extra is not None:
            self.send_header("Content-Length", str(len(self.server.body) + self.server.extra))
        self.end_headers()
        self.wfile.write(self.server.body)
        self.server.may_close.wait(5)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.body, server.status, server.extra, server.requests = archive(CORPUS), 200, 0, 0
        server.may_close = threading.Event()
        server.may_close.set()
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.may_close.set()
        server.shutdown()
        thread.join()


def fetch(server, parent, progress=silent, sha256=None):
    url = f"http://127.0.0.1:{server.server_port}/corpus.tar.bz2"
    return download.download_arctic(parent, progress, url, sha256 or hashlib.sha256(server.body).hexdigest())


def refused(server, parent, message, **options):
    with pytest.raises(WorkbenchError, match=message):
        fetch(server, parent, **options)
    return not any(parent.iterdir())


def test_only_the_corpus_is_kept_and_it_is_fetched_once(server, tmp_path):
    odd = {"slt/wav/b.wav": tarfile.SYMTYPE, "slt/wav/c.wav": tarfile.LNKTYPE, "slt/wav/d.wav": tarfile.FIFOTYPE}
    server.body = archive(CORPUS | odd)
    corpus = fetch(server, tmp_path)
    kept = {path.relative_to(corpus).as_posix() for path in tmp_path.rglob("*")}
    assert kept == {".", "wav", "wav/a.wav", "etc", "etc/txt.done.data"}
    assert (corpus / "wav/a.wav").read_bytes() == b"sound"
    assert (fetch(server, tmp_path), server.requests) == (corpus, 1)


def test_wrong_checksum(server, tmp_path):
    assert refused(server, tmp_path, "checksum", sha256="0" * 64)


def test_paths_that_leave_the_folder(server, tmp_path):
    for name in ("slt/../../../escaped.wav", str(tmp_path / "escaped.wav")):
        server.body = archive(CORPUS | {name: b"sound"})
        assert refused(server, tmp_path / "parent", "unsafe path")
        assert not (tmp_path / "escaped.wav").exists()


@pytest.mark.parametrize(
    ("setting", "value", "message"),
    [
        ("status", 404, "error 404"),
        ("extra", 10, "broke"),
        ("extra", 2**40, "limit"),
        ("body", b"no archive", "damaged"),
        ("body", archive({"slt/README": b"empty"}), "no recordings"),
    ],
    ids=["absent", "cut", "huge", "damaged", "empty"],
)
def test_bad_answers(server, tmp_path, setting, value, message):
    setattr(server, setting, value)
    assert refused(server, tmp_path, message)


@pytest.mark.parametrize("limit", ["MAX_ARCHIVE_BYTES", "MAX_UNPACKED_BYTES", "MAX_MEMBERS"])
def test_limits(server, tmp_path, monkeypatch, limit):
    server.extra = None
    monkeypatch.setattr(download, limit, 2)
    assert refused(server, tmp_path, "limit|far more")


def test_a_stalled_server(server, tmp_path, monkeypatch):
    server.extra = 10
    server.may_close.clear()
    monkeypatch.setattr(download, "TIMEOUT_S", 0.1)
    assert refused(server, tmp_path, "timed out")


@pytest.mark.parametrize("when", ["Downloading", "Unpacking"])
def test_cancelling_leaves_nothing(server, tmp_path, when):
    def progress(stage, done, total):
        if stage.startswith(when) and server.requests:
            raise Cancelled

    with pytest.raises(Cancelled):
        fetch(server, tmp_path, progress)
    assert not any(tmp_path.iterdir())
