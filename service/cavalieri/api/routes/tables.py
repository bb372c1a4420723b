"""The routes that take a lab's own files: tables, and label images or outlines."""

from functools import partial
from typing import Any

from fastapi import APIRouter, Request, Response

from cavalieri.api.formats import (
    DATA_FORMATS,
    attachment,
    data_response,
    format_parameter,
    wanted_format,
)
from cavalieri.api.refusals import DOCUMENTED
from cavalieri.api.uploads import uploaded_files, work_for
from cavalieri.api.workload import Admitted, Work
from cavalieri.common.errors import InputError
from cavalieri.operations.files import check_kind, estimate_with
from cavalieri.operations.tables import table_report
from cavalieri.presentation.areas_table import areas_csv
from cavalieri.presentation.report import REPORT_POLICY
from cavalieri.reading.files.together import MAX_FILES
from cavalieri.reading.segmentations.limits import SERVER_LIMITS
from cavalieri.schemas.file_options import FileOptions
from cavalieri.schemas.segmentation_options import SegmentationOptions
from cavalieri.schemas.segmentations import SegmentationResult
from cavalieri.schemas.table_options import TableOptions
from cavalieri.schemas.tables import TableResult
from cavalieri.schemas.text_options import parse_text

router = APIRouter(tags=["tables"], responses=DOCUMENTED)

_FORMATS: dict[type[FileOptions], tuple[str, ...]] = {
    TableOptions: (*DATA_FORMATS, "html"),
    SegmentationOptions: (*DATA_FORMATS, "html", "areas"),
}
_TEXT = {"schema": {"type": "string"}}
_TABLE = "Position (mm),Area (mm2)\n0,6.2\n1.4,21.5\n3.3,38\n4.7,44.1\n6.6,26.9\n8,11.4\n"
_IMAGE = (
    "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 3 3 4\nspacings: 0.5 0.5 2\n"
    'units: "mm" "mm" "mm"\nencoding: ascii\n\n'
    "0 0 0 0 1 0 0 0 0\n0 1 0 1 1 1 0 1 0\n0 1 0 1 1 0 0 0 0\n0 0 0 0 1 0 0 0 0\n"
)


def _described(model: type[FileOptions], kinds: str, as_text: dict[str, str]) -> dict[str, Any]:
    """Return a route's OpenAPI parameters and body. `as_text` has an example by its media type."""
    parameters = []
    for name, schema in model.model_json_schema()["properties"].items():
        description = schema.pop("description")
        if schema.get("default", "") is None:  # in a query, "not given" is not a null
            types = [kind for kind in schema["anyOf"] if kind != {"type": "null"}]
            schema = types[0] if len(types) == 1 else {"anyOf": types}
        parameters.append(
            {"name": name, "in": "query", "description": description, "schema": schema}
        )
    file = {"type": "string", "format": "binary", "description": kinds}
    several = (
        f"{kinds} Repeat the part for up to {MAX_FILES:,} files, each with its file name: they "
        "make one study, and the limits apply to their sum."
    )
    form = {"type": "object", "properties": {"file": file | {"description": several}}}
    content = {kind: _TEXT | {"example": example} for kind, example in as_text.items()} | {
        "application/octet-stream": {"schema": file},
        "multipart/form-data": {"schema": form | {"required": ["file"]}},
    }
    return {
        "parameters": [*parameters, format_parameter(_FORMATS[model])],
        "requestBody": {"required": True, "content": content},
    }


@router.post(
    "/v1/tables/estimate",
    operation_id="estimate_table",
    response_model=TableResult,
    responses={200: {"content": {"text/csv": _TEXT, "text/html": _TEXT}}},
    openapi_extra=_described(TableOptions, "CSV, TSV, xlsx, xls or ods.", {"text/csv": _TABLE}),
)
async def tables_estimate(request: Request) -> Response:
    """Volumes or numbers of cells for every specimen and region in a table, told by its content,
    and the statistics of the study that they make. Several `file` parts make one study.

    With `Accept: text/csv` or `format=csv` the reply has one row per result.
    """
    return await _respond(request, TableOptions)


@router.post(
    "/v1/segmentations/estimate",
    operation_id="estimate_segmentation",
    response_model=SegmentationResult,
    responses={200: {"content": {"text/csv": _TEXT, "text/html": _TEXT}}},
    openapi_extra=_described(
        SegmentationOptions,
        "TIFF, PNG, NIfTI, NRRD or .npy labels; ImageJ's .roi or RoiSet.zip; QuPath's GeoJSON.",
        {"text/plain": _IMAGE},
    ),
    description="Volumes of every label in label images or outlines, and the statistics of the "
    "study that they make. Each volume or set of outlines is a specimen, unless each file is one "
    "section. A key among the files gives the conditions.\n\nThe limits for all files together are "
    + ", ".join(f"{limit:,} {cost}" for cost, limit in SERVER_LIMITS.items())
    + ", and 10,000 labels.",
)
async def segmentations_estimate(request: Request) -> Response:
    return await _respond(request, SegmentationOptions, "unpacking")


async def _respond(
    request: Request, model: type[FileOptions], work: Work | None = None
) -> Response:
    content_type, accept = (request.headers.get(name, "") for name in ("content-type", "accept"))
    answer = partial(_answer, model, content_type, request.query_params.multi_items(), accept)
    async with Admitted(request) as admitted:
        return await admitted.run(answer, work or work_for(admitted.body))


def _answer(
    model: type[FileOptions],
    content_type: str,
    query: list[tuple[str, str]],
    accept: str,
    body: bytes,
) -> Response:
    files, fields = uploaded_files(body, content_type)
    given = [*query, *fields]
    check_kind(files, model)
    try:
        wanted = wanted_format(given, accept, _FORMATS[model])
        options = parse_text(model, (pair for pair in given if pair[0] != "format"))
    except InputError as error:
        raise error.within("query") from None
    try:
        reply = estimate_with(files, options, SERVER_LIMITS)
    except InputError as error:
        raise located(error) from None
    if wanted == "areas":
        return Response(areas_csv(reply), 200, attachment("areas.csv"), "text/csv")
    if wanted == "html":
        headers = attachment("report.html") | {"Content-Security-Policy": REPORT_POLICY}
        return Response(table_report(reply, files, options), 200, headers, "text/html")
    return data_response(reply, wanted, keep_unit=bool(options.volume_unit))


def located(error: InputError) -> InputError:
    """Return a reader's error with the fault of an option placed in the query."""
    loc = error.detail[0]["loc"]
    return error.within("query") if loc and loc[0] not in ("row", "file") else error
