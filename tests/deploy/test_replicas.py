"""deploy/nginx.conf in front of two real replicas."""

import shutil
import signal
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import pytest

from tests.support import ROOT, free_port, serving, wait_until_healthy

CLIENTS, REQUESTS = 8, 250


@contextmanager
def nginx(directory, *replicas):
    """Only the addresses and the scratch directory differ from the shipped file."""
    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if program is None:
        pytest.skip("nginx is not installed")
    port, text = free_port(), (ROOT / "deploy/nginx.conf").read_text()
    line = next(line for line in text.splitlines() if "server replica:8000" in line)
    servers = [line.replace("replica:8000", url.removeprefix("http://")) for url in replicas]
    text = text.replace(line, "\n".join(servers)).replace("/tmp/", f"{directory}/")
    (directory / "nginx.conf").write_text(text.replace("listen 8080", f"listen 127.0.0.1:{port}"))
    command = [program, "-e", "stderr", "-c", directory / "nginx.conf", "-g", "daemon off;"]
    with subprocess.Popen(command) as process:
        try:
            wait_until_healthy(f"http://127.0.0.1:{port}", process)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()


def answered(client, url, k):
    try:
        reply = client.post(f"{url}/v1/estimate", json={"areas": [1, k, 2], "spacing": 1})
    except httpx.TransportError:
        return False
    return reply.is_success and reply.json()["estimates"]["cavalieri"]["volume"] == k + 3


# A kill can fall between a reply's header and its body, and nginx cannot take a header back.
@pytest.mark.parametrize(("stop", "may_lose"), [(signal.SIGTERM, 0), (signal.SIGKILL, 1)])
@pytest.mark.slow
def test_requests_survive_a_replicas_end(tmp_path, stop, may_lose):
    with (
        serving() as (first, process),
        serving() as (second, _),
        nginx(tmp_path, first, second) as url,
    ):

        def load(number):
            outcomes = Counter()
            with httpx.Client(timeout=60) as client:
                for k in range(REQUESTS):
                    if (number, k) == (0, REQUESTS // 3):
                        assert 'route="/v1/estimate"' in httpx.get(f"{first}/metrics").text
                        process.send_signal(stop)
                    outcomes[answered(client, url, k)] += 1
            return outcomes

        with ThreadPoolExecutor(CLIENTS) as pool:
            outcomes = sum(pool.map(load, range(CLIENTS)), Counter())
        assert outcomes[True] >= CLIENTS * REQUESTS - may_lose
        process.wait(60)
        too_large = httpx.post(f"{url}/v1/estimate", content=bytes(33 * 2**20), timeout=60)
        assert too_large.json()["detail"][0]["type"] == "body_too_large"
