"""The catalogue of warnings against the source, the docs and the OpenAPI description."""

import ast
import json
import re

from cavalieri.common.catalogue import TOPICS, WARNINGS
from cavalieri.schemas.base import Notice
from tests.common.warnings_page import PAGE, current_page
from tests.support import ROOT

SPEC = json.loads((ROOT / "openapi/openapi.json").read_text("utf-8"))


def first_arguments(node):
    """Of a call that makes a warning, of a pair of a code and its message, or `code = `."""
    if isinstance(node, ast.Call):
        name = getattr(node.func, "id", getattr(node.func, "attr", None))
        if name in ("notice", "Notice", "Doubt", "warn", "question", "ask", "_doubt"):
            return [*node.args[:1], *(k.value for k in node.keywords if k.arg == "code")]
    elif isinstance(node, ast.Yield) and len(pair := getattr(node.value, "elts", ())) == 2:
        return pair[:1]
    elif isinstance(node, ast.Assign) and getattr(node.targets[0], "id", None) == "code":
        return [node.value]
    return []


def codes_in(source):
    """The texts that stand where a warning's code goes."""
    for code in (found for node in ast.walk(ast.parse(source)) for found in first_arguments(node)):
        parts = (code.body, code.orelse) if isinstance(code, ast.IfExp) else (code,)
        texts = (str(part.value) for part in parts if isinstance(part, ast.Constant))
        yield from filter(re.compile("[a-z_]+").fullmatch, texts)


def test_the_catalogue_has_the_codes_of_the_source_and_no_others():
    paths = (ROOT / "service/cavalieri").rglob("*.py")
    sources = [path.read_text("utf-8") for path in paths if path.parent.name != "catalogue"]
    found = {code for source in sources for code in codes_in(source)}
    assert len(found) > 0.9 * len(WARNINGS)
    assert found - set(WARNINGS) == set()
    assert [code for code in WARNINGS if not any(f'"{code}"' in s for s in sources)] == []
    assert len(WARNINGS) == sum(map(len, TOPICS.values()))


def test_the_docs_list_the_catalogue():
    assert PAGE.read_text("utf-8") == current_page(), "run `make generated`"
    assert re.findall(r"^\| \**`(\w+)`", current_page(), re.MULTILINE) == list(WARNINGS)


def test_openapi_lists_the_codes_and_has_their_options():
    schemas = SPEC["components"]["schemas"]
    assert schemas["Notice"]["properties"]["code"]["x-extensible-enum"] == list(WARNINGS)
    options = {name for schema in schemas.values() for name in schema.get("properties", ())}
    options |= {p["name"] for p in SPEC["paths"]["/v1/tables/estimate"]["post"]["parameters"]}
    assert {kind.option for kind in WARNINGS.values()} - {None} <= options


def test_a_warning_takes_its_gravity_and_cure_from_the_catalogue():
    warning = Notice(code="truncated", message="")
    assert warning.may_change_volume
    assert [setting.option for setting in warning.cure] == ["closed_ends"]
