"""`cavalieri serve` on a lab's own computer, which may well run Windows."""

import errno
import os
import socket
import subprocess
import sys

import httpx
import pytest

from cavalieri import cli
from cavalieri.api.workload import LARGE_BYTES
from cavalieri.cli import command, serve
from tests.api.routes import COMPUTING, TAKING_JSON, example
from tests.support import ROOT, running

COMMAND = [sys.executable, "-m", "cavalieri"]
# In every process that starts, takes away what Windows lacks, and gives it a legacy code page.
WITHOUT_POSIX = """
import os, signal, socket, subprocess, sys
import asyncio, multiprocessing.popen_spawn_posix, multiprocessing.resource_tracker
for name in ("resource", "fcntl", "pwd", "grp", "termios", "uvloop"):
    sys.modules[name] = None
for name in "fork forkpty getuid geteuid setsid killpg sched_getaffinity".split():
    delattr(os, name)
for name in ("SIGALRM", "SIGPIPE", "alarm", "setitimer"):
    delattr(signal, name)
"""


@pytest.mark.parametrize(("host", "found"), [("127.0.0.1", True), ("localhost", False)])
def test_the_browser_opens_once_the_page_can_be_had(host, found):
    code = f"""
import httpx, sys, webbrowser
from cavalieri.cli import main
def browse(url):
    print("opened", url, httpx.get(url).status_code, file=sys.stderr)
    return {found}
webbrowser.open = browse
main(["serve", "--open", "--host", "{host}", "--port", "0"])
"""
    env = os.environ | {"CAVALIERI_LOG_LEVEL": "warning"}
    options = {"stderr": subprocess.PIPE, "text": True, "env": env}
    with subprocess.Popen([sys.executable, "-c", code], **options) as process:
        try:
            said, opened = process.stderr.readline(), process.stderr.readline()
            assert found or "open that address yourself" in process.stderr.readline()
        finally:
            process.terminate()
    _, url, status = opened.split()
    assert (httpx.URL(url).host, status) == (host, "200")
    assert url in said


def test_a_port_that_is_taken_is_named_and_nothing_opens(monkeypatch, capsys):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(serve, "_open_when_ready", pytest.fail)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert cli.main(["serve", "--open", "--port", str(port)]) == 1
    said = capsys.readouterr().err
    assert f"Port {port} is taken" in said
    assert "as in --port" in said


@pytest.mark.parametrize(
    ("number", "words"), [(errno.EACCES, "is reserved"), (errno.EADDRNOTAVAIL, "give --host")]
)
def test_other_reasons_not_to_listen_name_their_cure(monkeypatch, capsys, number, words):
    def refuse(*_, **__):
        raise OSError(number, "refused")

    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(socket, "create_server", refuse)
    assert cli.main(["serve"]) == 1
    assert words in capsys.readouterr().err


@pytest.mark.parametrize("platform", ["win32", "linux"])
def test_on_windows_a_closed_pipe_is_an_invalid_argument(monkeypatch, platform):
    monkeypatch.setattr(sys, "platform", platform)
    assert command._is_closed_pipe(OSError(errno.EINVAL, "")) == (platform == "win32")
    assert not command._is_closed_pipe(OSError(errno.EINVAL, "", "a?.html"))


@pytest.fixture
def without_posix(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_POSIX)
    path = os.pathsep.join([str(tmp_path), *filter(None, [os.environ.get("PYTHONPATH")])])
    legacy = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    return os.environ | legacy | {"PYTHONPATH": path, "PYTHONIOENCODING": "cp437"}


@pytest.mark.skipif(os.name != "posix", reason="there is nothing to take away")
def test_the_service_needs_nothing_that_windows_lacks(without_posix, tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for row in [("Position (µm)", "Area (µm²)"), (0, 1), (2, 4), (4, 2)]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    with (
        running([*COMMAND, "serve"], env=without_posix) as (url, _),
        httpx.Client(base_url=url, timeout=120, follow_redirects=True) as client,
    ):
        replies = [client.get(path) for path in ("/", "/web/main.js", "/help", "/docs", "/metrics")]
        replies += [client.post(path, content=example(path)) for path in COMPUTING]
        large = example(TAKING_JSON[0]).ljust(LARGE_BYTES + 1)
        replies.append(client.post(TAKING_JSON[0], content=large))
        table = client.post("/v1/tables/estimate", content=(tmp_path / "a.xlsx").read_bytes())
    assert [str(reply.url) for reply in replies if not reply.is_success] == []
    assert table.json()["results"][0]["estimates"]["cavalieri"]["volume"] == 14


@pytest.mark.skipif(os.name != "posix", reason="there is nothing to take away")
@pytest.mark.parametrize(
    "words",
    [
        "estimate --help",
        "estimate examples/imagej-*.csv --spacing 240um",
        "estimate examples/imagej-results.csv --spacing 1 --report REPORT",
        "plan --shape ball --target-ce 0.05",
    ],
)
def test_the_commands_need_nothing_that_windows_lacks(without_posix, tmp_path, words):
    words = [str(tmp_path / "report.html") if w == "REPORT" else w for w in words.split()]
    done = subprocess.run([*COMMAND, *words], env=without_posix, cwd=ROOT, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout
