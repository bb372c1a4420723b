import re

import pytest

from cavalieri.reading.tables.roles import RULES
from cavalieri.schemas.table_options import TableOptions
from tests.reading.tables.support import read
from tests.support import ROOT

PAGE = (ROOT / "docs/tables.md").read_text("utf-8")
EXAMPLES = re.findall(r"(.*)\n\n```csv\n([^`]*)```\n\ngives (.*)\.\n", PAGE)


@pytest.mark.parametrize(("lead", "table", "result"), EXAMPLES, ids=range(PAGE.count("```csv")))
def test_each_example_gives_what_the_page_says(lead, table, result):
    found = read(table, **dict(re.findall(r"`(\w+)=(.*?)`", lead)))
    *numbers, unit = result.replace(" and", "").split()
    assert [r.volume for r in found.results] == pytest.approx(list(map(float, numbers)))
    assert found.reading.volume_unit == unit.replace("µ", "u").replace("³", "3")
    assert not found.reading.warnings


def test_every_rule_is_listed_in_the_order_in_which_it_is_applied():
    rules = PAGE.partition("## Rules")[2].partition("## Rows")[0]
    assert re.findall(r"^\| `(\w+)`", rules, re.MULTILINE) == [rule.__name__ for rule in RULES]


def test_every_option_is_listed():
    options = PAGE.partition("## Options")[2].partition("## Rules")[0]
    named = re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (.*?) \|", options, re.MULTILINE)))
    assert sorted(named) == sorted(TableOptions.model_fields)
