"""Writes the tables of docs/warnings.md from the catalogue. The text above them is kept."""

from cavalieri.common.catalogue import TOPICS
from tests.support import ROOT

PAGE = ROOT / "docs/warnings.md"


def current_page():
    lines = [PAGE.read_text("utf-8").partition("\n## ")[0].rstrip()]
    for topic, kinds in TOPICS.items():
        lines += ["", f"## {topic}", "", "| code | what was seen, and what to do |", "|---|---|"]
        for code, kind in kinds.items():
            name = f"**`{code}`**" if kind.may_change_volume else f"`{code}`"
            lines.append(f"| {name} | {kind.meaning} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(current_page(), "utf-8")
