"""The product's source, parsed, for holding the manual to it."""

import ast
from functools import cache

from tests.shared import ROOT

DOCS = ROOT / "docs"


@cache
def texts():
    paths = (path for top in ("filings", "calculations", "rdm_site") for path in (ROOT / top).rglob("*.py"))
    return {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path.read_text()
        for path in paths
        if "migrations" not in path.parts
    }


def modules_with(*words):
    """The syntax tree of each module that has one of the words, by the module's name."""
    return {name: ast.parse(text) for name, text in texts().items() if any(x in text for x in words)}
