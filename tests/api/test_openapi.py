import copy
import json
import subprocess
import sys
from pathlib import Path

import pytest

from cavalieri.presentation.figures import _FIGURES
from tests.api.routes import COMPUTING, SPEC, example
from tests.support import ROOT


def test_the_committed_description_is_current():
    committed = json.loads((ROOT / "openapi/openapi.json").read_text("utf-8"))
    assert committed == SPEC, "run `make generated`"


def test_every_field_and_parameter_has_a_description():
    for name, schema in SPEC["components"]["schemas"].items():
        for field, about in schema.get("properties", {}).items():
            assert about.get("description"), f"{name}.{field}"
    assert all(p["description"] for p in SPEC["paths"]["/v1/tables/estimate"]["post"]["parameters"])


@pytest.mark.parametrize("path", COMPUTING)
def test_every_routes_example_works(client, path):
    reply = client.post(path, content=example(path))
    assert reply.status_code == 200
    assert '"error"' not in reply.text


def described_for_fuzzing():
    """The description, with the page's /figure, and with tables that get past the reader."""
    spec = copy.deepcopy(SPEC)
    tables = spec["paths"]["/v1/tables/estimate"]["post"]
    texts = [path.read_text("utf-8") for path in sorted(ROOT.glob("service/cavalieri/web/*.csv"))]
    tables["requestBody"]["content"]["text/csv"]["schema"] = {"type": "string", "enum": texts}
    figures = []
    for name, (model, _) in _FIGURES.items():
        schema = model.model_json_schema(ref_template="#/components/schemas/Drawn{model}")
        spec["components"]["schemas"] |= {
            f"Drawn{k}": v for k, v in schema.pop("$defs", {}).items()
        }
        schema["properties"]["figure"] = {"const": name}
        figures.append(schema | {"required": ["figure", *schema.get("required", [])]})
    body = {"required": True, "content": {"application/json": {"schema": {"anyOf": figures}}}}
    responses = tables["responses"] | {"200": {"description": "", "content": {"image/svg+xml": {}}}}
    spec["paths"]["/figure"] = {"post": {"requestBody": body, "responses": responses}}
    return spec


@pytest.mark.slow
def test_schemathesis_finds_no_failure_and_no_undescribed_reply(url, tmp_path):
    spec = described_for_fuzzing()
    (tmp_path / "spec.json").write_text(json.dumps(spec))
    checks = "not_a_server_error,status_code_conformance,content_type_conformance"
    checks += ",response_schema_conformance"
    command = [Path(sys.executable).with_name("schemathesis"), "run", "spec.json", "--url", url]
    command += ["--checks", checks, "--seed", "1", "--max-examples", "40"]
    command += ["--phases", "examples,coverage,fuzzing", "--suppress-health-check", "all"]
    command += ["--request-timeout", "120"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert f"Tested: {len(spec['paths'])}\n" in done.stdout
