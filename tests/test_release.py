import cavalieri
from tests.support import ROOT


def test_the_citation_names_this_version():
    assert f"\nversion: {cavalieri.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
