import asyncio
import json
import logging
import os
import socket
import subprocess
import sys
import threading

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

from cavalieri.api import bodies, gathering
from cavalieri.api.app import create_app
from cavalieri.api.settings import Settings
from cavalieri.operations import variance
from tests.api.routes import COMPUTING
from tests.support import serving

STACK = {"areas": [3, 14.98765, 30, 5], "spacing": 1, "id": "patient-x"}


def in_process(scenario, **settings):
    async def run():
        transport = httpx.ASGITransport(create_app(Settings(**settings)))
        async with httpx.AsyncClient(transport=transport, base_url="http://service") as client:
            return await scenario(client)

    return asyncio.run(run())


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 401),
        ({"x-api-key": "secre"}, 401),
        ({"x-api-key": "sécret".encode()}, 401),
        ({"authorization": "Basic secret"}, 401),
        ({"authorization": "Bearer secret"}, 200),
        ({"x-api-key": "secret"}, 200),
    ],
)
def test_the_key(headers, status):
    reply = in_process(
        lambda c: c.post("/v1/estimate", json=STACK, headers=headers), api_key="secret"
    )
    assert reply.status_code == status


def test_the_key_guards_every_computing_route_and_nothing_else():
    async def scenario(client):
        posts = [await client.post(path) for path in (*COMPUTING, "/figure")]
        gets = [await client.get(path) for path in ("/", "/docs", "/healthz", "/metrics")]
        return [{reply.status_code for reply in replies} for replies in (posts, gets)]

    assert in_process(scenario, api_key="secret") == [{401}, {200}]


@pytest.mark.parametrize(
    ("configured", "allowed"),
    [("", None), ("http://lab.example", "http://lab.example"), ("http://other.example", None)],
)
def test_cors_is_off_unless_configured(configured, allowed):
    headers = {"origin": "http://lab.example", "access-control-request-method": "POST"}
    reply = in_process(
        lambda c: c.options("/v1/estimate", headers=headers), cors_origins=configured
    )
    assert reply.headers.get("access-control-allow-origin") == allowed


def test_past_the_bound_heavy_work_gets_503_while_the_rest_is_served(monkeypatch):
    release, real = threading.Event(), variance.design_variance
    monkeypatch.setattr(variance, "design_variance", lambda r: release.wait(60) and real(r))

    async def scenario(client):
        def heavy():
            return client.post("/v1/design/variance", json={"shape": "ball", "spacings": [1]})

        jobs = [asyncio.create_task(heavy()) for _ in range(3)]
        (refused,), held = await asyncio.wait(jobs, return_when=asyncio.FIRST_COMPLETED)
        others = [
            await client.get("/healthz"),
            await client.post("/v1/estimate", json=STACK),
            await client.post("/v1/estimate/batch", json={"items": [STACK]}),
        ]
        release.set()
        return refused.result(), [*others, *await asyncio.gather(*held), await heavy()]

    refused, served = in_process(scenario, max_jobs=1, max_waiting=1)
    assert (refused.status_code, refused.headers["retry-after"]) == (503, "5")
    assert [reply.status_code for reply in served] == [200] * 6


def test_a_body_that_never_arrives_is_given_up(monkeypatch):
    async def silence():
        await asyncio.Event().wait()
        yield b""

    monkeypatch.setattr(bodies, "UPLOAD_SECONDS", 0.01)
    assert in_process(lambda c: c.post("/v1/estimate", content=silence())).status_code == 408


def test_held_bodies_are_bounded_and_given_back(monkeypatch):
    async def scenario(client):
        sizes = (300_000, 150_000, 150_000)
        padded = (json.dumps(STACK).ljust(size) for size in sizes)
        return [(await client.post("/v1/estimate", content=body)).status_code for body in padded]

    monkeypatch.setattr(bodies, "MAX_HELD_BYTES", 200_000)
    assert in_process(scenario) == [503, 200, 200]


def test_a_failure_stays_with_its_request_and_quotes_nothing(monkeypatch, caplog):
    real = gathering.estimate_stacks

    def failing(stacks):
        if any(stack.request.id for stack in stacks):
            raise ValueError(stacks[0].values)
        return real(stacks)

    async def scenario(client):
        stacks = (STACK, STACK | {"id": None})
        return await asyncio.gather(*(client.post("/v1/estimate", json=s) for s in stacks))

    monkeypatch.setattr(gathering, "estimate_stacks", failing)
    with caplog.at_level(logging.INFO, "cavalieri"):
        failed, served = in_process(scenario)
    assert (failed.status_code, served.status_code) == (500, 200)
    assert failed.headers["x-request-id"] in caplog.text
    assert "ValueError" in caplog.text
    assert "14.98765" not in caplog.text + failed.text


@pytest.mark.slow
def test_two_workers_share_metrics_and_log_no_measurements(tmp_path):
    with (tmp_path / "log").open("w") as log, serving("--workers", "2", log=log) as (url, _):
        for k in range(40):  # a new connection each, which either worker may take
            sent = "trace-7" if k else "two words"
            reply = httpx.post(f"{url}/v1/estimate", json=STACK, headers={"x-request-id": sent})
            assert (reply.headers["x-request-id"] == sent) == bool(k)
        httpx.post(f"{url}/v1/tables/estimate?sheet=patient-x", content=b"Area\n14.98765\n")
        httpx.get(f"{url}/patient-x")
        scrapes = [httpx.get(f"{url}/metrics").text for _ in range(6)]
    for text in scrapes:
        samples = [s for family in text_string_to_metric_families(text) for s in family.samples]
        labels = {"route": "/v1/estimate", "status": "200"}
        assert [s.value for s in samples if s.labels == labels] == [40]
    written = (tmp_path / "log").read_text()
    assert written.count("trace-7") == 39
    assert not any(secret in written + scrapes[0] for secret in ("14.98765", "patient-x"))


@pytest.mark.parametrize("workers", ["1", "2"])
@pytest.mark.slow
def test_a_request_in_flight_finishes_after_sigterm(workers):
    body = json.dumps({"shape": "ball", "spacings": [0.1], "draws": 2_000_000}).encode()
    head = b"POST /v1/design/variance HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\n"
    with serving("--workers", workers) as (url, process):
        with socket.create_connection(("127.0.0.1", httpx.URL(url).port), 60) as connection:
            connection.sendall(head + b"Content-Length: %d\r\n\r\n" % len(body))
            assert connection.recv(100).startswith(b"HTTP/1.1 100")
            process.terminate()
            connection.sendall(body)
            assert connection.recv(100).startswith(b"HTTP/1.1 200")
        process.wait(60)


def test_a_bad_setting_stops_the_start_and_is_named():
    command = [sys.executable, "-m", "cavalieri", "serve"]
    done = subprocess.run(
        command,
        env=os.environ | {"CAVALIERI_MAX_JOBS": "many"},
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert (done.returncode, "CAVALIERI_MAX_JOBS" in done.stderr) == (1, True)
