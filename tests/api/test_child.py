"""Large bodies are answered in a child process, and nobody should be able to tell."""

import json
import os
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import partial

import httpx
import psutil
import pytest

from cavalieri.api.child import Child, Failure
from cavalieri.api.workload import CHILD_BYTES, LARGE_BYTES
from tests.api.routes import COMPUTING, TAKING_JSON, example
from tests.support import serving

STACK = {"areas": [3, 14, 30, 5], "spacing": 1}
# Seconds of work from a small body, which its padding sends to the child.
SLOW = json.dumps({"shape": "ball", "spacings": [0.1], "draws": 4_000_000}).ljust(LARGE_BYTES + 1)


@pytest.fixture(scope="module")
def child():
    process = Child()
    yield process
    process.stop()


@pytest.mark.parametrize("size", [CHILD_BYTES + 1, LARGE_BYTES + 1])
@pytest.mark.parametrize("path", TAKING_JSON)
def test_a_padded_body_gets_the_same_reply_or_refusal(client, path, size):
    seed = {"seed": 1} if "seed" in client.post(path, content=example(path)).json() else {}
    for fields, status in ((seed, 200), ({"misspelt": 1}, 422)):
        body = json.dumps(json.loads(example(path)) | fields)
        small, large = (client.post(path, content=text) for text in (body, body.ljust(size)))
        assert (large.status_code, large.content) == (status, small.content)


@pytest.mark.parametrize("path", [*sorted({*COMPUTING} - {*TAKING_JSON}), "/figure"])
def test_routes_that_read_their_own_bodies_can_go_to_the_child(client, path):
    assert client.post(path, content=b"{}".ljust(LARGE_BYTES + 1)).status_code == 422


def test_a_large_table_keeps_its_options_and_format(client):
    table = "Section,Area,Note\n" + "".join(f"{k},2,{'x' * 300}\n" for k in range(1000))
    assert len(table) > CHILD_BYTES
    csv = {"accept": "text/csv"}
    reply = client.post("/v1/tables/estimate?spacing=3", content=table, headers=csv)
    assert "volumes.csv" in reply.headers["content-disposition"]
    assert ",6000.0," in reply.text
    refused = client.post("/v1/tables/estimate?spacing=-3", content=table)
    assert refused.json()["detail"][0]["loc"] == ["query", "spacing"]


def test_a_failure_in_the_child_is_placed_but_quotes_nothing(child):
    with pytest.raises(Failure) as caught:
        child.submit(json.loads, b"patient-x").result()
    assert caught.value.kind == "JSONDecodeError"
    assert "raw_decode" in caught.value.place
    assert "patient-x" not in str(caught.value)
    assert child.submit(len, b"four").result() == 4


def test_what_a_job_prints_does_not_spoil_its_reply(child):
    assert child.submit(partial(os.write, 1), b"noise").result() == 5


def test_a_child_that_dies_costs_one_job(child):
    with pytest.raises(BrokenProcessPool):
        child.submit(exec, b"import os; os._exit(7)").result()
    assert child.submit(len, b"four").result() == 4


def test_a_child_that_hangs_costs_one_job(child, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("cavalieri.api.child.JOB_SECONDS", 0.01)
        with pytest.raises(BrokenProcessPool):
            child.submit(exec, b"import time; time.sleep(600)").result()
    assert child.submit(len, b"four").result() == 4


def until(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def children_of(server):
    """Those that take jobs. Python adds a small one that tidies up after the pools."""
    children = psutil.Process(server.pid).children(recursive=True)
    return [c for c in children if not has_ended(c) and "spawn_main" in " ".join(c.cmdline())]


def child_at_work(url, server, pool):
    """The service's child, once it is busy, and the reply to come."""
    httpx.post(f"{url}/v1/estimate", content=json.dumps(STACK).ljust(LARGE_BYTES + 1), timeout=60)
    (child,) = children_of(server)
    idle = child.cpu_times().user
    reply = pool.submit(httpx.post, f"{url}/v1/design/variance", content=SLOW, timeout=120)
    until(lambda: child.cpu_times().user > idle + 0.3)
    return child, reply


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.slow
def test_the_childs_job_finishes_when_every_process_is_told_to_stop(stop):
    with serving() as (url, server), ThreadPoolExecutor() as pool:
        child, reply = child_at_work(url, server, pool)
        server.send_signal(stop)
        child.send_signal(stop)
        assert reply.result().status_code == 200
        server.wait(60)
        assert has_ended(child)


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.slow
def test_a_job_cannot_hold_up_the_shutdown_for_longer_than_is_set():
    with serving(shutdown_seconds=1) as (url, server), ThreadPoolExecutor() as pool:
        child, _ = child_at_work(url, server, pool)
        child.suspend()
        server.terminate()
        server.wait(30)
        assert has_ended(child)


@pytest.mark.slow
def test_others_are_served_while_the_child_stands_still_and_its_death_is_counted():
    with serving() as (url, server), ThreadPoolExecutor() as pool:
        child, reply = child_at_work(url, server, pool)
        child.suspend()
        medium = json.dumps(STACK).ljust(CHILD_BYTES + 1)
        assert httpx.post(f"{url}/v1/estimate", json=STACK).is_success
        assert httpx.post(f"{url}/v1/estimate", content=medium, timeout=60).is_success
        child.kill()
        assert reply.result().json()["detail"][0]["type"] == "internal_error"
        assert 'route="/v1/design/variance",status="500"} 1' in httpx.get(f"{url}/metrics").text


@pytest.mark.slow
def test_a_queued_job_is_dropped_if_its_client_has_gone():
    body = json.dumps(STACK).ljust(LARGE_BYTES + 1).encode()
    head = b"POST /v1/estimate HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n" % len(body)
    with serving(max_waiting=1) as (url, server), ThreadPoolExecutor() as pool:
        child, _ = child_at_work(url, server, pool)
        child.suspend()
        address = "127.0.0.1", httpx.URL(url).port
        with socket.create_connection(address) as one, socket.create_connection(address) as other:
            for connection in (one, other):
                connection.sendall(head + body)
            until(lambda: 'estimate",status="503"} 1' in httpx.get(f"{url}/metrics").text)
        httpx.get(f"{url}/healthz")  # by its answer, the service has seen both close
        child.kill()
        until(lambda: 'estimate",status="400"} 1' in httpx.get(f"{url}/metrics").text)
        assert children_of(server) == []


@pytest.mark.slow
def test_a_killed_service_leaves_no_child():
    with serving() as (url, server), ThreadPoolExecutor() as pool:
        child, _ = child_at_work(url, server, pool)
        everyone = psutil.Process(server.pid).children(recursive=True)
        assert child in everyone
        server.kill()
        until(lambda: all(map(has_ended, everyone)))
