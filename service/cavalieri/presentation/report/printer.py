"""Lays a view out for the report, which has no script and so must fit paper and phones as it is."""

from cavalieri.presentation.figures import draw
from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.printing.html import HtmlPrinter
from cavalieri.presentation.views.blocks import Row

# The widths of figures that stand three or two abreast on paper. A phone shows either at full size.
THIRD, _HALF = 280, 330
_CLASSES = ((THIRD, "third"), (_HALF, "half"))
# These kinds get more room. A plot of conditions takes only what it needs of it.
_WIDER = {"conditions": 640, "effects": 520, "regions": 520}


class ReportPrinter(HtmlPrinter):
    """Draws each figure in place, with its caption."""

    def figure(self, request: Row) -> Content:
        drawing = draw({"width": _WIDER.get(request["figure"], _HALF), **request})
        size = next(
            (name for most, name in _CLASSES if float(drawing.attrib["width"]) <= most), None
        )
        title = el("b", drawing.findtext("title"), ". ")
        caption = el("figcaption", title, drawing.findtext("desc"))
        return el("figure", drawing, caption, class_=size)
