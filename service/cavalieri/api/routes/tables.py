"""Volumes from a lab's own file."""

from functools import partial
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic_core import to_json

from cavalieri.api.refusals import DOCUMENTED
from cavalieri.api.uploads import uploaded_files
from cavalieri.api.workload import LARGE_BYTES, Admitted
from cavalieri.common.errors import InputError
from cavalieri.operations.tables import estimate_tables, table_report
from cavalieri.presentation.export import result_rows, to_csv
from cavalieri.presentation.report import REPORT_POLICY
from cavalieri.reading.files.together import MAX_FILES
from cavalieri.reading.tables.cells.workbook import SIGNATURES
from cavalieri.schemas.table_options import TableOptions
from cavalieri.schemas.tables import TableResult
from cavalieri.schemas.text_options import parse_text

router = APIRouter(tags=["tables"], responses=DOCUMENTED)

_FILE = {"type": "string", "format": "binary", "description": "CSV, TSV, xlsx, xls or ods."}
_FILE_PART = _FILE | {
    "description": f"CSV, TSV, xlsx, xls or ods. Repeat the part for up to {MAX_FILES:,} files, "
    "each with its file name: they make one study, and the limits apply to their sum."
}
_FORMATS = ("json", "csv", "html")
_FORMAT = {
    "name": "format",
    "in": "query",
    "description": "`csv`: a row per result. `html`: a self-contained report. Else by `Accept`.",
    "schema": {"type": "string", "enum": list(_FORMATS)},
}
_TEXT = {"schema": {"type": "string"}}
_EXAMPLE = "Position (mm),Area (mm2)\n0,6.2\n1.4,21.5\n3.3,38\n4.7,44.1\n6.6,26.9\n8,11.4\n"


def _parameters() -> list[dict[str, Any]]:
    parameters = []
    for name, schema in TableOptions.model_json_schema()["properties"].items():
        description = schema.pop("description")
        if schema.get("default", "") is None:  # in a query, "not given" is not a null
            kinds = [kind for kind in schema["anyOf"] if kind != {"type": "null"}]
            schema = kinds[0] if len(kinds) == 1 else {"anyOf": kinds}
        parameters.append(
            {"name": name, "in": "query", "description": description, "schema": schema}
        )
    return [*parameters, _FORMAT]


@router.post(
    "/v1/tables/estimate",
    operation_id="estimate_table",
    response_model=TableResult,
    responses={200: {"content": {"text/csv": _TEXT, "text/html": _TEXT}}},
    openapi_extra={
        "parameters": _parameters(),
        "requestBody": {
            "required": True,
            "content": {
                "text/csv": {"schema": {"type": "string"}, "example": _EXAMPLE},
                "application/octet-stream": {"schema": _FILE},
                "multipart/form-data": {
                    "schema": {
                        "type": "object",
                        "properties": {"file": _FILE_PART},
                        "required": ["file"],
                    }
                },
            },
        },
    },
)
async def tables_estimate(request: Request) -> Response:
    """Volumes or numbers of cells for every specimen and region in a table, told by its content,
    and the statistics of the study that they make. Several `file` parts make one study.

    With `Accept: text/csv` or `format=csv` the reply has one row per result.
    """
    content_type, accept = (request.headers.get(name, "") for name in ("content-type", "accept"))
    answer = partial(_answer, content_type, request.query_params.multi_items(), accept)
    async with Admitted(request) as admitted:
        # A workbook, even inside an upload, may be far larger than its bytes.
        packed = len(admitted.body) > LARGE_BYTES or any(
            mark in admitted.body for mark in SIGNATURES
        )
        return await admitted.run(answer, "unpacking" if packed else "bounded")


def _answer(content_type: str, query: list[tuple[str, str]], accept: str, body: bytes) -> Response:
    sources, fields = uploaded_files(body, content_type)
    given = [*query, *fields]
    try:
        wanted = _format(given, accept)
        options = parse_text(TableOptions, (pair for pair in given if pair[0] != "format"))
    except InputError as error:
        raise error.within("query") from None
    try:
        reply = estimate_tables(sources, options)
    except InputError as error:
        loc = error.detail[0]["loc"]
        raise error.within("query") if loc and loc[0] not in ("row", "file") else error from None
    if wanted == "csv":
        name = "numbers.csv" if reply["numbers"] else "volumes.csv"
        return Response(to_csv(result_rows(reply)), 200, _attachment(name), "text/csv")
    if wanted == "html":
        headers = _attachment("report.html") | {"Content-Security-Policy": REPORT_POLICY}
        return Response(table_report(reply, sources, options), 200, headers, "text/html")
    return Response(to_json(reply), media_type="application/json")


def _attachment(name: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{name}"'}


def _format(given: list[tuple[str, str]], accept: str) -> str:
    if stated := {value for name, value in given if name == "format" and value}:
        if len(stated) > 1 or not stated <= set(_FORMATS):
            raise InputError.at(["format"], "Give one of json, csv and html.", "literal_error")
        return stated.pop()
    kinds = [part.partition(";")[0].strip().lower() for part in accept.split(",")]
    # Browsers and Java name HTML first whatever they want, so it counts only where it is alone.
    if kinds == ["text/html"]:
        return "html"
    first = next((kind for kind in kinds if kind in ("text/csv", "application/json")), "")
    return "csv" if first == "text/csv" else "json"
