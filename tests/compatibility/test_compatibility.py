"""Each JSON file here is the contract of a release: 0.1.0 is commit 632e176, and 0.2.0 is 972b9bf.

Only additions may pass.
"""

import copy
import json
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest

from tests.compatibility.breaks import breaks
from tests.compatibility.contract import contract

RELEASES = {p.stem: json.loads(p.read_text("utf-8")) for p in Path(__file__).parent.glob("*.json")}
RELEASED = RELEASES["0.1.0"]
GONE = object()
NUMBER, TEXT, NULL = ({"type": kind} for kind in ("number", "string", "null"))
REQUEST, FIELDS = "schemas|EstimateRequest", "schemas|EstimateRequest|properties"
RESULT, REPLY = "schemas|EstimateResult", "schemas|EstimateResult|properties"
TABLES = "routes|POST /v1/tables/estimate"
ESTIMATE, FLAGS = "names|estimate|parameters", "flags|estimate"
FORMAT = RELEASED["flags"]["estimate"]["--format"]


@pytest.mark.parametrize("release", sorted(RELEASES))
def test_the_released_contract_holds(release):
    assert breaks(RELEASES[release], contract()) == []


def changed(place, change):
    """The release with one value replaced, removed, or passed through a function."""
    edited = copy.deepcopy(RELEASED)
    *path, last = (int(key) if key.isdigit() and len(key) < 3 else key for key in place.split("|"))
    parent = reduce(getitem, path, edited)
    if change is GONE:
        del parent[last]
    else:
        parent[last] = change(parent[last]) if callable(change) else change
    assert edited != RELEASED
    return edited


def adding(*items):
    return lambda old: [*old, *items]


def either(*others):
    return lambda old: {"anyOf": [old, *others], "default": old.get("default")}


@pytest.mark.parametrize(
    ("place", "change"),
    [
        (f"{FIELDS}|new", NUMBER),
        (f"{FIELDS}|confidence", either(TEXT, NULL)),
        (f"{FIELDS}|spacing|anyOf|0|maximum", 1e40),
        (f"{FIELDS}|spacing|anyOf|0", {"type": "number", "minimum": 0}),
        (f"{FIELDS}|order|anyOf|0|type", "number"),
        ("schemas|BatchRequest|required", []),
        (f"{REPLY}|new", {"anyOf": [NUMBER, NULL]}),
        (f"{REPLY}|unit", TEXT),
        (f"{REPLY}|recommended|enum", adding("new")),
        ("routes|POST /v1/new", {}),
        (f"{TABLES}|parameters", adding({"name": "new", "in": "query", "schema": TEXT})),
        ("names|new", {}),
        (ESTIMATE, adding(["new", "KEYWORD_ONLY", "None"])),
        (f"{FLAGS}|--new", FORMAT),
        (f"{FLAGS}|--format|choices", adding("new")),
        ("columns|one file", adding("new")),
    ],
)
def test_an_addition_passes(place, change):
    assert breaks(RELEASED, changed(place, change)) == []


@pytest.mark.parametrize(
    ("place", "change", "complaint"),
    [
        (f"{FIELDS}|gaps", GONE, "gaps: is gone"),
        (f"{REQUEST}|required", ["spacing"], "spacing: is newly required"),
        (f"{FIELDS}|spacing|anyOf|0|maximum", 1e9, "spacing: has a narrower maximum"),
        (f"{FIELDS}|areas|anyOf|0|items|anyOf|0|exclusiveMinimum", 0, "narrower exclusiveMinimum"),
        (f"{FIELDS}|areas|anyOf|0|maxItems", 10, "areas: has a narrower maxItems"),
        (f"{FIELDS}|areas|anyOf|0|items|anyOf|1", GONE, "areas[]: no longer takes null"),
        (f"{FIELDS}|spacing|anyOf|0|type", "integer", "spacing: no longer takes number"),
        (f"{FIELDS}|confidence|default", 0.9, "confidence: has another default"),
        (f"{FIELDS}|confidence|default", GONE, "confidence: has another default"),
        ("schemas|ErrorModel|properties|kind|enum|0", GONE, "kind: has fewer choices"),
        ("schemas|Units|properties|area|anyOf|0|pattern", "^m", "area: has a narrower pattern"),
        (f"{REPLY}|warnings", GONE, "warnings: is gone"),
        ("schemas|TableResult|properties|summary", GONE, "summary: is gone"),
        (f"{REPLY}|confidence", either(NULL), "confidence: may now be null"),
        ("schemas|Notice|properties|code", NUMBER, "warnings[].code: may now be number"),
        (f"{RESULT}|required|0", GONE, "may now be absent"),
        (f"{REPLY}|recommended|enum|0", "plain", "recommended: is never 'cavalieri'"),
        ("routes|POST /v1/estimate", GONE, "POST /v1/estimate: is gone"),
        (f"{TABLES}|operationId", "tables", "has another operationId"),
        (f"{TABLES}|parameters|0|name", "other", "is gone"),
        (f"{TABLES}|parameters|0|required", True, "is newly required"),
        (f"{TABLES}|responses|200|content|text/csv", GONE, "text/csv: is gone"),
        ("names|ItemError", GONE, "cavalieri.ItemError: is gone"),
        ("names|EstimateResult|members", lambda m: sorted({*m} - {"best"}), "`best` is gone"),
        (f"{ESTIMATE}|1|0", "places", "estimate(positions): is gone"),
        (f"{ESTIMATE}|1|2", "[]", "estimate(positions): has another default"),
        (f"{ESTIMATE}|0|1", "KEYWORD_ONLY", "estimate(areas): is passed in another way"),
        (ESTIMATE, lambda p: [["new", p[0][1], "None"], *p], "estimate(areas): has moved"),
        (ESTIMATE, adding(["new", "KEYWORD_ONLY"]), "estimate(new): is newly required"),
        (f"{FLAGS}|--spacing", GONE, "--spacing: is gone"),
        (f"{FLAGS}|--format|default", "csv", "--format: has another default"),
        (f"{FLAGS}|--format|choices|2", GONE, "--format: has fewer choices"),
        (f"{FLAGS}|--format|excludes", ["--spacing"], "--format: excludes another flag"),
        (f"{FLAGS}|--new", FORMAT | {"required": True}, "--new: is newly required"),
        ("flags|plan|--shape|or_else", ["--new"], "--shape: is newly required"),
        ("settings|properties|port|default", 80, "port: has another default"),
        ("columns|one file", lambda c: [c[1], c[0], *c[2:]], "CSV"),
        ("columns|one file", lambda c: [*c[:3], "new", *c[3:]], "CSV"),
    ],
)
def test_a_break_is_named(place, change, complaint):
    assert any(complaint in found for found in breaks(RELEASED, changed(place, change)))


def test_a_warning_code_that_is_gone_is_named():
    old = RELEASES["0.2.0"]
    new = copy.deepcopy(old)
    new["schemas"]["Notice"]["properties"]["code"]["x-extensible-enum"].remove("truncated")
    assert breaks(old, new) == ["warning truncated: is gone"]
