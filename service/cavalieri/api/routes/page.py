"""The web page, with its figures and its help. None of this is part of the public contract."""

from importlib.resources import files
from xml.etree.ElementTree import tostring

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse

from cavalieri.api.bodies import decode_json
from cavalieri.api.workload import Admitted
from cavalieri.presentation import manual
from cavalieri.presentation.figures import draw
from cavalieri.presentation.report.document import POLICY

router = APIRouter(include_in_schema=False)

_MEDIA_TYPES = {
    "html": "text/html",
    "css": "text/css",
    "js": "text/javascript",
    "svg": "image/svg+xml",
    "png": "image/png",
    "csv": "text/csv",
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


@router.get("/web/{name}")
async def asset(name: str) -> Response:
    if name not in _FILES:
        raise HTTPException(404)
    return _file(name, _FILES[name].read_bytes())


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
