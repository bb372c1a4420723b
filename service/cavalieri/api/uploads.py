"""Takes the files out of a request: one sent raw, or any number as a multipart upload."""

from python_multipart import create_form_parser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File, parse_options_header

from cavalieri.api.workload import LARGE_BYTES, Work
from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_BODY_BYTES
from cavalieri.common.messages import say
from cavalieri.reading.files.together import MAX_FILES
from cavalieri.reading.segmentations.source import MARKS
from cavalieri.reading.tables.cells import Source
from cavalieri.reading.tables.cells.workbook import SIGNATURES

MAX_FIELDS = 200
_LONGEST_NAME = 500


def work_for(body: bytes) -> Work:
    """Return the kind of work that a body is. A workbook or an image may far exceed its bytes."""
    packed = len(body) > LARGE_BYTES or any(mark in body for mark in (*SIGNATURES, *MARKS))
    return "unpacking" if packed else "bounded"


def uploaded_files(body: bytes, content_type: str) -> tuple[list[Source], list[tuple[str, str]]]:
    """Return the files with their names, and any options sent beside them as form fields."""
    if not content_type.lower().startswith("multipart/form-data"):
        return [Source("", body)], []
    files: list[Source] = []
    fields: list[tuple[str, str]] = []

    def add_file(name: bytes | None, content: bytes) -> None:
        files.append(Source(_text(name)[-_LONGEST_NAME:], content))
        if len(files) > MAX_FILES:
            message = say("The limit is {:,} files: send fewer at a time.", MAX_FILES)
            raise InputError.at(["file"], message, "too_long")

    def on_file(file: File) -> None:
        file.file_object.seek(0)
        add_file(file.file_name, file.file_object.read())

    def on_field(field: Field) -> None:
        if field.field_name == b"file":
            return add_file(None, field.value or b"")
        fields.append((_text(field.field_name), _text(field.value)))
        if len(fields) > MAX_FIELDS:
            message = say("The limit is {} form fields: send fewer options.", MAX_FIELDS)
            raise InputError.at([], message, "too_long")

    try:
        headers = {"Content-Type": content_type.encode("latin-1")}
        # Larger files would otherwise be written to the disk.
        in_memory = {"MAX_MEMORY_FILE_SIZE": MAX_BODY_BYTES}
        parser = create_form_parser(headers, on_field, on_file, config=in_memory)
        parser.write(body)
        parser.finalize()
    except InputError:
        raise
    except (FormParserError, ValueError):
        files.clear()
    if not files:
        message = "The upload must hold a file: send each as curl -F file=@table.csv does."
        raise InputError.at([], message, "bad_upload")
    if _breaks_off(body, content_type):
        message = "The upload breaks off within a part: end it with its closing boundary."
        raise InputError.at([], message, "bad_upload")
    return files, fields


def _breaks_off(body: bytes, content_type: str) -> bool:
    """Tell whether the last part is unfinished. The parser would drop it in silence."""
    boundary = b"\r\n--" + parse_options_header(content_type)[1][b"boundary"]
    rest = body.rpartition(boundary)[2]
    return bool(rest.strip()) and not rest.startswith(b"--")


def _text(value: bytes | None) -> str:
    return (value or b"").decode(errors="replace")
