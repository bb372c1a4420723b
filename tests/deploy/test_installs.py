"""Installing as users do. These download packages, so they run only with --installs."""

import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import httpx
import openpyxl
import pytest

from cavalieri.api.workload import LARGE_BYTES
from tests.support import ROOT, running

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("installs")]
EXAMPLE = ROOT / "examples/caudate.json"
TOOLS = Path(sys.executable).parent
GIT_URL = f"git+{ROOT.as_uri()}"


@pytest.fixture(autouse=True)
def _without_the_checkout(monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)


def new_environment(directory, *packages):
    subprocess.run([sys.executable, "-m", "venv", directory], check=True)
    subprocess.run([directory / "bin/pip", "install", "--quiet", *packages], check=True)
    return directory / "bin"


def check_service(url):
    """Also what needs more than the modules: the child processes, the page and the help."""
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [("Position", "Area"), (0, 1), (2, 4)]:
        book.active.append(row)
    book.save(stream)
    with httpx.Client(base_url=url, timeout=60) as client:
        for body in (EXAMPLE.read_bytes(), EXAMPLE.read_bytes().ljust(LARGE_BYTES + 1)):
            assert client.post("/v1/estimate", content=body).json()["unit"] == "mm3"
        assert client.post("/v1/tables/estimate?format=html", content=stream.getvalue()).is_success
        paths = ["/", "/web/main.js", "/docs", "/metrics", "/help/images/coverage.png"]
        paths += [f"/help/{page.stem}" for page in ROOT.glob("docs/*.md")]
        assert [path for path in paths if not client.get(path).is_success] == []


def test_the_wheel_gives_a_working_command_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "build", "--outdir", tmp_path, ROOT], check=True)
    programs = new_environment(tmp_path / "venv", *tmp_path.glob("*.whl"))
    with running([programs / "cavalieri", "serve"], cwd=tmp_path) as (url, _):
        check_service(url)


@pytest.mark.parametrize("install", ["uv tool install", "pipx install"])
def test_the_git_url_is_enough_to_open_the_page(tmp_path, install):
    places = {name: str(tmp_path / "home") for name in ("UV_TOOL_DIR", "PIPX_HOME", "PIPX_MAN_DIR")}
    places |= {name: str(tmp_path) for name in ("UV_TOOL_BIN_DIR", "PIPX_BIN_DIR")}
    env = os.environ | places | {"UV_PYTHON": sys.executable, "BROWSER": "echo opened %s"}
    tool, *words = install.split()
    subprocess.run([TOOLS / tool, *words, GIT_URL], env=env, cwd=tmp_path, check=True)
    command, said = [tmp_path / "cavalieri", "serve", "--open"], tmp_path / "log"
    with said.open("w") as log, running(command, env=env, cwd=tmp_path, log=log) as (url, _):
        check_service(url)
    assert f"opened {url}/" in said.read_text()


def test_the_dockerfiles_steps_work_for_a_user_who_is_not_root():
    """Replays its instructions in a scratch directory, on the system's Python."""
    lines = (ROOT / "Dockerfile").read_text().replace("\\\n", "").splitlines()
    with tempfile.TemporaryDirectory() as scratch:
        source, programs = Path(scratch, "src"), Path(scratch, "bin")
        source.mkdir()
        programs.mkdir()
        (programs / "python").symlink_to("/usr/bin/python3")
        env = {k: v for k, v in os.environ.items() if k.startswith("PIP_") or "proxy" in k.lower()}
        env |= {"PATH": f"{programs}:/usr/bin:/bin", "HOME": scratch}
        user, steps = {}, {}
        for line in lines:
            verb, _, rest = line.replace("/opt/venv", f"{scratch}/venv").partition(" ")
            steps[verb] = rest
            if verb == "COPY" and not rest.startswith("--from"):
                *names, target = rest.split()
                for name in names:
                    copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy
                    copy(ROOT / name, source / target)
            elif verb == "RUN":
                subprocess.run(["sh", "-c", rest], cwd=source, env=env, check=True)
            elif verb == "ENV":
                env |= dict(pair.split("=") for pair in rest.replace("$PATH", env["PATH"]).split())
            elif verb == "USER" and os.geteuid() == 0:
                uid, gid = map(int, rest.split(":"))
                user = {"user": uid, "group": gid, "extra_groups": []}
        assert int(steps["USER"].partition(":")[0]) > 0
        shutil.rmtree(source)  # the last stage has only the environment
        Path(scratch).chmod(0o755)
        place = {"cwd": "/", "env": env | {"CAVALIERI_HOST": "127.0.0.1"}, **user}
        probe = json.loads(steps["HEALTHCHECK"].partition("CMD ")[2])
        with running([*json.loads(steps["CMD"]), "--workers", "2"], **place) as (url, _):
            check_service(url)
            place["env"]["CAVALIERI_PORT"] = url.rpartition(":")[2]
            assert subprocess.run(probe, **place).returncode == 0
        assert subprocess.run(probe, capture_output=True, **place).returncode == 1


def test_a_generated_client_completes_a_call(tmp_path, url):
    programs = new_environment(tmp_path / "venv", "openapi-python-client")
    generate = [programs / "openapi-python-client", "generate", "--meta", "none"]
    generate += ["--path", ROOT / "openapi/openapi.json", "--output-path", tmp_path / "generated"]
    subprocess.run(generate, env={"PATH": str(programs)}, check=True)
    code = f"""
from generated import Client, models
from generated.api.estimate import estimate, estimate_batch
stack = models.EstimateRequest(areas=[1, 5, None, 3], spacing=2)
client = Client({url!r})
print(estimate.sync(client=client, body=stack).estimates.trapezoid.volume)
print(estimate_batch.sync(client=client, body=models.BatchRequest([stack])).results[0].design.lost)
"""
    printed = subprocess.check_output([programs / "python", "-c", code], cwd=tmp_path, text=True)
    assert list(map(float, printed.split())) == pytest.approx([26, 1])
