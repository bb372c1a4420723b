import csv
import io

import pytest

import cavalieri
from cavalieri.api.uploads import uploaded_files
from cavalieri.reading.files.together import MAX_FILES
from tests.operations.support import CELLS, FRACTIONATOR, SCALES, specimen_file

ROUTE = "/v1/tables/estimate?spacing=240um"
FILES = {f"{name}.csv": specimen_file(name) for name in SCALES} | {"bête.csv": b"no table"}
PARTS = [("file", part) for part in FILES.items()]


def test_several_parts_are_pythons_study(client):
    reply = client.post(ROUTE, files=PARTS, data={"control": "KO"}).json()
    assert reply == cavalieri.estimate_table(FILES, spacing="240um", control="KO").model_dump()
    assert [stack["file"] for stack in reply["stacks"]] == list(FILES)
    assert ["error" in result for result in reply["results"]] == [False] * 6 + [True]


def test_numbers_are_pythons_too(client):
    reply = client.post("/v1/tables/estimate", params=FRACTIONATOR, content=CELLS)
    assert reply.json() == cavalieri.estimate_table(CELLS, **FRACTIONATOR).model_dump()


@pytest.mark.parametrize(
    ("query", "accept", "kind"),
    [
        ("", "*/*", "application/json"),
        ("", "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2", "application/json"),
        ("", "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "application/json"),
        ("", "text/html", "text/html"),
        ("", "text/csv", "text/csv"),
        ("&format=html", "*/*", "text/html"),
        ("&format=csv", "application/json", "text/csv"),
        ("&format=json", "text/csv", "application/json"),
    ],
)
def test_the_form_of_the_reply(client, query, accept, kind):
    reply = client.post(ROUTE + query, files=PARTS, headers={"Accept": accept})
    assert reply.status_code == 200
    assert reply.headers["content-type"].startswith(kind)


def test_a_files_name_stays_text(client):
    parts = [("file", ("<img src=x>.csv", FILES["m1.csv"])), ("file", ("=A1.csv", FILES["m2.csv"]))]
    report = client.post(ROUTE + "&format=html", files=parts)
    assert "<img" not in report.text
    assert "&lt;img src=x&gt;" in report.text
    assert "default-src 'none'" in report.headers["content-security-policy"]
    row = list(csv.DictReader(io.StringIO(client.post(ROUTE + "&format=csv", files=parts).text)))[1]
    assert (row["id"], row["file"]) == ("'=A1", "'=A1.csv")


@pytest.mark.parametrize(("query", "loc"), [("&format=pdf", "format"), ("&control=het", "control")])
def test_a_wrong_option_is_located_in_the_query(client, query, loc):
    reply = client.post(ROUTE + query, files=PARTS)
    assert reply.status_code == 422
    assert reply.json()["detail"][0]["loc"] == ["query", loc]


def test_too_many_files_are_refused(client):
    reply = client.post(ROUTE, files=[("file", ("a.csv", b"1"))] * (MAX_FILES + 1))
    assert reply.status_code == 422
    assert f"{MAX_FILES:,} files" in reply.json()["detail"][0]["msg"]


@pytest.mark.parametrize(
    ("end", "whole"), [("\r\n--b--\r\n", True), ("\r\n--b\r\n", True), ("", False)]
)
def test_an_upload_that_breaks_off_loses_no_file_in_silence(end, whole):
    part = '--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n1\n2'
    upload = f"{part}\r\n{part}{end}".encode(), "multipart/form-data; boundary=b"
    if whole:
        assert [file.content for file in uploaded_files(*upload)[0]] == [b"1\n2"] * 2
    else:
        with pytest.raises(cavalieri.InputError, match="breaks off"):
            uploaded_files(*upload)
