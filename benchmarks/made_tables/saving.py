"""Saves rows as people, spreadsheets and operating systems do."""

import csv
import io
import re

from openpyxl import Workbook


def _headed(change):
    return lambda rows: [[change(c) if isinstance(c, str) else c for c in rows[0]], *rows[1:]]


def _units_row(rows):
    parts = [re.fullmatch(r"(.*?)(?: \((.*)\))?", str(cell)).groups("") for cell in rows[0]]
    return [*map(list, zip(*parts, strict=True)), *rows[1:]] if any(u for _, u in parts) else rows


EDITS = {
    "title": lambda rows: [["Volumes, second series"], [], *rows],
    "export details": lambda rows: [["Exported", "2030-01-05"], ["Version", "2.1"], [], *rows],
    "remark below": lambda rows: [*rows, [], ["Traced at 10x"]],
    "offset": lambda rows: [[], *(["", *row] for row in rows)],
    "empty last column": lambda rows: [[*row, ""] for row in rows],
    "empty rows below": lambda rows: [*rows, *[[""] * len(rows[0])] * 3],
    "empty row under the header": lambda rows: [rows[0], [], *rows[1:]],
    "columns in reverse": lambda rows: [row[::-1] for row in rows],
    "pandas index": lambda rows: [[k - 1 if k else "", *row] for k, row in enumerate(rows)],
    "lower-case header": _headed(str.lower),
    "spaces in the header": _headed(" {} ".format),
    "underscores in the header": _headed(lambda text: text.replace(" ", "_")),
    "full-width brackets": _headed(lambda text: text.replace("(", "\uff08").replace(")", "\uff09")),
    "units row": _units_row,
}
DIALECTS = {
    "commas": {},
    "semicolons": {"delimiter": ";"},
    "decimal commas": {"delimiter": ";"},
    "tabs": {"delimiter": "\t"},
    "all quoted": {"quoting": csv.QUOTE_ALL},
    "Windows line ends": {"lineterminator": "\r\n"},
    "old Mac line ends": {"lineterminator": "\r"},
    "exponents": {},
}
ENCODINGS = ["utf-8-sig", "utf-16", "cp1252", "cp1251", "gbk"]


def saved(study, files):
    """Return each file's bytes. All files of a study are saved alike."""
    headed = "no header: yes" not in study.traits
    edit = EDITS.get(study.pick("edit", None, EDITS, 0.25 * headed), list)
    if len(files) == 1 and study.maybe("workbook", 0.015):
        return {"areas.xlsx": _workbook(edit(*files.values()))}
    dialect = study.pick("dialect", "commas", DIALECTS, 0.4)
    texts = {name: _text(edit(rows), dialect) for name, rows in files.items()}
    encoding = study.pick("encoding", "utf-8", ENCODINGS, 0.2)
    try:
        return {name: text.encode(encoding) for name, text in texts.items()}
    except UnicodeEncodeError:
        study.traits.pop()
        return {name: text.encode() for name, text in texts.items()}


def _text(rows, dialect):
    def written(cell):
        if not isinstance(cell, float):
            return cell
        text = f"{cell:.12E}" if dialect == "exponents" else f"{cell:.12g}"
        return text.replace(".", ",") if dialect == "decimal commas" else text

    stream = io.StringIO()
    writer = csv.writer(stream, **{"lineterminator": "\n", **DIALECTS[dialect]})
    writer.writerows(map(written, row) for row in rows)
    return stream.getvalue()


def _workbook(rows):
    book, stream = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([None if cell == "" else cell for cell in row])
    book.save(stream)
    return stream.getvalue()
