import csv
import io
import json
import re
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

import cavalieri
from tests.api.routes import COMPUTING, TAKING_JSON
from tests.support import ROOT

STACK = {"areas": [3, 14, 30, 41, None, 30, 17, 5], "positions": [0, 1.1, 2, 3.2, 4, 4.9, 6, 7]}
TABLE = b"Animal,Section,Area\nA,1,1.5\nA,2,4\nB,1,3\nB,2,oops 5\n"


def faults(reply, status=422):
    assert (reply.status_code, reply.headers["content-type"]) == (status, "application/json")
    detail = reply.json()["detail"]
    assert all(set(fault) - {"cure", "answers"} == {"loc", "msg", "type"} for fault in detail)
    return detail


def test_the_reply_is_what_the_python_api_returns(client):
    reply = client.post("/v1/estimate", json=STACK)
    assert reply.json() == cavalieri.estimate(**STACK).model_dump()
    assert reply.json()["version"] == reply.headers["x-cavalieri-version"] == cavalieri.__version__


def test_requests_that_arrive_together_each_get_their_own_answer(client):
    stacks = [STACK | {"areas": [k, *STACK["areas"][1:]], "id": k} for k in range(-1, 200)]
    with ThreadPoolExecutor(16) as pool:
        refused, *replies = pool.map(lambda stack: client.post("/v1/estimate", json=stack), stacks)
    assert refused.status_code == 422
    assert [r.json() for r in replies] == [cavalieri.estimate(**s).model_dump() for s in stacks[1:]]


def test_a_bad_item_spoils_no_other(client):
    items = [STACK, {"id": "bad", "areas": [1, -1], "spacing": 1}, 7, {"id": [1]}, STACK]
    results = client.post("/v1/estimate/batch", json={"items": items}).json()["results"]
    assert results[0] == results[4] == client.post("/v1/estimate", json=STACK).json()
    assert [(r["id"], r["error"][0]["loc"]) for r in results[1:4]] == [
        ("bad", ["areas", 1]),
        (None, []),
        (None, ["id"]),
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("kind", [None, "application/x-www-form-urlencoded", "text/plain"])
def test_json_is_taken_however_it_is_labelled(client, encoding, kind):
    headers = {"content-type": kind} if kind else {}
    reply = client.post("/v1/estimate", content=json.dumps(STACK).encode(encoding), headers=headers)
    assert reply.json()["design"]["lost"] == 1


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"null",
        b"[" * 5000,
        b"\xff\xfe\x00",
        b'{"areas": [1, NaN], "spacing": 1}',
        b'{"areas": [1, 1e999], "spacing": 1}',
        b'{"areas": [1' + b"0" * 5000 + b'], "spacing": 1}',
        b'{"areas": [1], "spacing": 1, "id": "\\ud800"}',
        b'{"areas": [1], "spacing": 1, "smoothness": [98765]}',
        b'{"areas": [' + b"-98765," * 5000 + b'1], "spacing": 1}',
        b'{"' + b"x" * 5000 + b'": 98765}',
        json.dumps({f"k{n}": 98765 for n in range(3000)}).encode(),
    ],
    ids=range(12),
)
@pytest.mark.parametrize("path", [*TAKING_JSON, "/figure"])
def test_bad_bodies_get_a_short_refusal_that_echoes_no_value(client, path, body):
    reply = client.post(path, content=body)
    assert faults(reply)[0]["loc"][0] == "body"
    assert len(reply.content) < 8000
    assert "98765" not in reply.text


def test_wrong_routes_and_methods_are_json_too(client):
    assert faults(client.get("/v1/nothing"), 404)[0]["type"] == "not_found"
    assert faults(client.get("/web/..%2Fcli.py"), 404)
    assert faults(reply := client.get("/v1/estimate"), 405)
    assert reply.headers["allow"] == "POST"


@pytest.mark.parametrize("path", [*COMPUTING, "/figure"])
def test_a_large_chunked_body_is_refused(client, path):
    reply = client.post(path, content=(b" " * 2**20 for _ in range(33)))
    assert "32 MiB" in faults(reply, 413)[0]["msg"]


def test_a_large_declared_body_is_refused_before_it_is_sent(client):
    with socket.create_connection(("127.0.0.1", client.base_url.port), 30) as connection:
        connection.sendall(
            b"POST /v1/estimate HTTP/1.1\r\nHost: x\r\nContent-Length: 40000000\r\n\r\n"
        )
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


@pytest.mark.parametrize(("count", "limit"), [(10_001, "10,000"), (1_000_001, "1,000,000")])
def test_too_many_items_are_refused_with_the_limit(client, count, limit):
    assert (
        limit in faults(client.post("/v1/estimate/batch", json={"items": [{}] * count}))[0]["msg"]
    )


def test_a_table_comes_raw_or_as_an_upload(client):
    path, expected = "/v1/tables/estimate", cavalieri.estimate_table(TABLE, spacing=2).model_dump()
    assert client.post(f"{path}?spacing=2", content=TABLE).json() == expected
    assert client.post(f"{path}?spacing=2", files={"file": ("a.xlsx", TABLE)}).json() == expected
    assert client.post(path, files={"any": ("a", TABLE)}, data={"spacing": "2"}).json() == expected
    broken = {"content-type": "multipart/form-data; boundary=x"}
    assert faults(client.post(path, content=TABLE, headers=broken))[0]["type"] == "bad_upload"


@pytest.mark.parametrize(
    ("query", "option"),
    [
        ("", "spacing"),
        ("spacing=0,5", "spacing"),
        ("spacing=nan", "spacing"),
        ("spacing=1&spacing=2", "spacing"),
        ("spacing=1&cut_thickness=2", "cut_thickness"),
        ("spacing=1&group_by=Animal&group_by=Nothing", "group_by"),
        ("spacing=1&smoothness=7", "smoothness"),
        ("spacing=1&encoding=hex", "encoding"),
        ("spacng=1", "spacng"),
    ],
)
def test_a_bad_option_is_located_in_the_query(client, query, option):
    assert faults(client.post(f"/v1/tables/estimate?{query}", content=TABLE))[0]["loc"] == [
        "query",
        option,
    ]


def test_csv_has_a_row_per_result_and_names_stay_text(client):
    names = ["=1+1", "@SUM(A1)", "-2+3", "007", "1-2", "SEPT2", "1E5", "a;=1", "Bête", "12"]
    body = (
        "Animal,Section,Area\n" + "".join(f"{n},{s},2\n" for n in names for s in (1, 2)) + "x,1,-1"
    )
    reply = client.post(
        "/v1/tables/estimate?spacing=3", content=body, headers={"accept": "text/csv"}
    )
    *rows, failed = csv.DictReader(io.StringIO(reply.content.decode("utf-8-sig")))
    assert [row["id"] for row in rows] == [f"'{name}" for name in names[:7]] + names[7:]
    assert {float(row["volume"]) for row in rows} == {12}
    assert (failed["volume"], failed["error"][:6]) == ("", "row 22")


def test_the_api_browser_needs_no_other_host(client):
    links = re.findall(r'(?:src|href)="([^"]+)"', client.get("/docs").text)
    assert len(links) >= 2
    assert all(link.startswith("/") and client.get(link).status_code == 200 for link in links)


def test_the_readme_shows_the_real_reply(client):
    reply = client.post(
        "/v1/estimate", content=(ROOT / "examples/caudate.json").read_bytes()
    ).json()
    shown = re.search(r"```jsonc\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)[1]
    compared = 0
    for name, fields in json.loads(re.sub(r"//.*", "", shown))["estimates"].items():
        for field, value in fields.items():
            assert reply["estimates"][name][field] == pytest.approx(value, rel=5e-3)
            compared += 1
    assert compared >= 9


def test_a_large_reply_is_compressed_for_a_client_that_takes_gzip(client):
    batch = {"items": [{"areas": [3, 14, 30 + k, 5], "spacing": 1} for k in range(200)]}
    packed, plain = (
        client.post("/v1/estimate/batch", json=batch, headers={"accept-encoding": encoding})
        for encoding in ("gzip", "identity")
    )
    assert packed.headers["content-encoding"] == "gzip"
    assert "content-encoding" not in plain.headers
    assert packed.content == plain.content
    assert packed.num_bytes_downloaded < plain.num_bytes_downloaded / 4
