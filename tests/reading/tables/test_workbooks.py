import io
import zipfile

import openpyxl
import pytest
import xlwt
from odf import opendocument, table

from cavalieri import InputError, estimate_table

ROWS = [["Section", "Area (mm²)"], [1, 1.5], [2, 4.25], [3, 2]]


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for r, row in enumerate(ROWS):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    return book


def ods():
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    for values in ROWS:
        sheet.addElement(row := table.TableRow())
        for value in values:
            kind, field = (
                ("string", "stringvalue") if isinstance(value, str) else ("float", "value")
            )
            row.addElement(table.TableCell(valuetype=kind, **{field: value}))
    book.spreadsheet.addElement(sheet)
    return book


@pytest.mark.parametrize("make", [lambda: xlsx(Notes=[["Cut on day", 3]], Data=ROWS), xls, ods])
def test_each_format_is_told_by_its_content(make):
    result = estimate_table(saved(make()), spacing=2)
    assert (result.reading.sheet, result.results[0].best.volume) == ("Data", 15.5)


@pytest.mark.parametrize("place", [2, 4])
def test_an_error_in_a_cell_is_a_lost_section_as_in_csv(place):
    rows = [["Section", "Area", "Share"], *([k, k * (6 - k), 0.1] for k in range(1, 5))]
    rows[place][1] = "#REF!"
    rows += [[None, None, "#DIV/0!"]] * 2  # a formula that was filled down too far
    text = "\n".join(",".join(str(cell or "") for cell in row) for row in rows)
    book, csv = (estimate_table(own, spacing=1) for own in (saved(xlsx(Data=rows)), text.encode()))
    assert book.results == csv.results
    assert book.stacks[0].areas[place - 1] is None
    assert any('"#REF!" and was taken as lost' in w.message for w in book.results[0].warnings)


def test_two_tables_need_a_choice():
    content = saved(xlsx(Left=ROWS, Right=ROWS[:3]))
    with pytest.raises(InputError, match=r'"Left", "Right".*`sheet`'):
        estimate_table(content, spacing=2)
    assert estimate_table(content, spacing=2, sheet="right").results[0].best.volume == 11.5


def test_a_workbook_that_unpacks_too_far_is_refused():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 101 * 2**20)
    with pytest.raises(InputError, match="100 MiB unpacked"):
        estimate_table(stream.getvalue(), spacing=1)


def test_one_cell_in_the_far_corner_is_refused_not_allocated():
    book = xlsx(Data=ROWS)
    book["Data"]["XFD1048576"] = 1
    with pytest.raises(InputError, match="limits"):
        estimate_table(saved(book), spacing=1)


@pytest.mark.parametrize(
    "content", [saved(xlsx(Data=ROWS))[:900], saved(xls())[:700], b"%PDF-1.7\n" + bytes(99)]
)
def test_a_damaged_or_foreign_file_is_refused(content):
    with pytest.raises(InputError, match="CSV"):
        estimate_table(content, spacing=1)


def test_an_image_is_sent_to_the_other_route():
    with pytest.raises(InputError, match="/v1/segmentations/estimate"):
        estimate_table(b"\x89PNG\r\n\x1a\n" + bytes(99), spacing=1)
