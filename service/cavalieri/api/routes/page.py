"""Serves the web page with its views, figures and help. None of this is in the public contract."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files
from xml.etree.ElementTree import tostring

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from pydantic_core import to_json

from cavalieri.api.bodies import decode_json
from cavalieri.api.uploads import uploaded_files, work_for
from cavalieri.api.workload import Admitted
from cavalieri.operations.page import plan_page, results_page, specimens_page
from cavalieri.presentation import manual
from cavalieri.presentation.figures import draw
from cavalieri.presentation.report.document import POLICY
from cavalieri.reading.endings import IMAGE_ENDINGS, TABLE_ENDINGS

router = APIRouter(include_in_schema=False)

_MEDIA_TYPES = {
    "html": "text/html",
    "css": "text/css",
    "js": "text/javascript",
    "svg": "image/svg+xml",
    "png": "image/png",
    "csv": "text/csv",
    "nrrd": "application/octet-stream",
    "json": "application/json",
}
_FILES = {f.name: f for f in files("cavalieri").joinpath("web").iterdir() if f.is_file()}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' blob: data:; base-uri 'none'; form-action 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


@router.api_route("/", methods=["GET", "HEAD"])
async def page() -> Response:
    return await asset("index.html")


@router.get("/web/endings.js")
async def endings() -> Response:
    lists = to_json({"tables": TABLE_ENDINGS, "drawings": IMAGE_ENDINGS})
    return _file("endings.js", b"export default " + lists)


@router.get("/web/{name}")
async def asset(name: str) -> Response:
    if name not in _FILES:
        raise HTTPException(404)
    return _file(name, _FILES[name].read_bytes())


@router.post("/view/estimate")
async def view_estimate(request: Request) -> Response:
    content_type, query = request.headers.get("content-type", ""), request.query_params
    answer = partial(_results, content_type, query.multi_items())
    async with Admitted(request) as admitted:
        return await admitted.run(answer, work_for(admitted.body))


@router.post("/view/plan")
async def view_plan(request: Request) -> Response:
    async with Admitted(request) as admitted:
        return await admitted.run(partial(_planned, plan_page), "simulation")


@router.post("/view/specimens")
async def view_specimens(request: Request) -> Response:
    async with Admitted(request) as admitted:
        return await admitted.run(partial(_planned, specimens_page), "simulation")


def _results(content_type: str, query: list[tuple[str, str]], body: bytes) -> Response:
    sources, fields = uploaded_files(body, content_type)
    return _file("view.json", to_json(results_page(sources, [*query, *fields])))


def _planned(page_of: Callable[[object], object], body: bytes) -> Response:
    return _file("view.json", to_json(page_of(decode_json(body))))


@router.post("/figure")
async def figure(request: Request) -> Response:
    async with Admitted(request) as admitted:
        return await admitted.run(_figure, "bounded")


def _figure(body: bytes) -> Response:
    return _file("figure.svg", tostring(draw(decode_json(body)), "unicode").encode())


@router.get("/help")
async def help_start() -> Response:
    return RedirectResponse("help/walkthrough")


@router.get("/help/{name}")
async def help_page(name: str) -> Response:
    if name not in manual.PAGES:
        raise HTTPException(404)
    headers = _HEADERS | {"Content-Security-Policy": POLICY}
    return Response(manual.help_page(name), headers=headers, media_type="text/html")


@router.get("/help/images/{name}")
async def help_picture(name: str) -> Response:
    if name not in manual.PICTURES:
        raise HTTPException(404)
    return _file(name, manual.PICTURES[name].read_bytes())


def _file(name: str, content: bytes) -> Response:
    media_type = _MEDIA_TYPES.get(name.rpartition(".")[2])
    return Response(content, headers=_HEADERS, media_type=media_type)
