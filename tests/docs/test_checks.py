"""Holds docs/checks.md to the codes that the source can give."""

import ast
import re
from collections import Counter, defaultdict
from importlib import import_module
from itertools import product

import pytest

from calculations.engine._tie_outs.report import Rule
from calculations.engine.rdm.doubts import Doubt
from filings.workflow.registry import Finding
from tests.docs.source import DOCS, modules_with

MAKERS = (Finding, Rule, Doubt)
ROWS = [
    (code, severity)
    for codes, severity in re.findall(r"^\| (`.*?) \| (.*?) \|", (DOCS / "checks.md").read_text(), re.M)
    for code in re.findall(r"`(.*?)`", codes)
]


class Codes:
    """Follows the first argument of each call that makes a check back to the strings that it can be."""

    def __init__(self):
        self.calls = defaultdict(list)  # by the name called: the module, the enclosing function and the call
        for module, tree in modules_with("Finding", "Rule", "Doubt(", ".rule(", "Condition(").items():
            functions = [each for each in ast.walk(tree) if isinstance(each, ast.FunctionDef)]
            within = {node: function for function in functions for node in ast.walk(function)}
            for call in (each for each in ast.walk(tree) if isinstance(each, ast.Call)):
                name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
                self.calls[name].append((module, within.get(call), call))

    def severities(self):
        found = defaultdict(set)
        for maker in MAKERS:
            for module, function, call in self.calls[maker.__name__]:
                if self._is_of(maker, module, call):
                    named = re.findall(r"Severity\.(\w+)", ast.unparse(call)) or ["WARNING"]
                    for code in self._codes(module, function, call):
                        found[code] |= set(map(str.lower, named))
        return found

    def _is_of(self, maker, module, call):
        """The register has a Finding and a Doubt of its own, and a page's drawing has a Rule."""
        found = import_module(module)
        for name in ast.unparse(call.func).split("."):
            found = getattr(found, name)
        return found is maker

    def _codes(self, module, function, call):
        first = call.args[0] if call.args else next(x.value for x in call.keywords if x.arg == "code")
        return self._strings(module, function, first)

    def _strings(self, module, function, node):
        match node:
            case ast.Constant(value):
                return {value}
            case ast.JoinedStr(parts):
                return set(map("".join, product(*(self._strings(module, function, x) for x in parts))))
            case ast.FormattedValue(value):
                return self._strings(module, function, value)
            case ast.IfExp(_, one, other):
                return self._strings(module, function, one) | self._strings(module, function, other)
            case ast.Attribute(_, "code"):  # passed on from a check that was made elsewhere
                return set()
            case ast.Attribute(_, "name"):  # of a replacement statement's condition
                return {code for each in self.calls["Condition"] for code in self._codes(*each)}
            case ast.Name(name) if function and name in (each.arg for each in function.args.args):
                is_private = function.name.startswith("_")
                callers = (x for x in self.calls[function.name] if x[0] == module or not is_private)
                return {code for each in callers for code in self._codes(*each)}
            case ast.Name(name):
                return {getattr(import_module(module), name)}
        raise AssertionError(f"{module}, line {node.lineno}: cannot tell which codes this gives.")


@pytest.fixture(scope="module")
def severities():
    return Codes().severities()


def test_every_code_is_listed_once_and_no_other(severities):
    assert Counter(code for code, _ in ROWS) == Counter(list(severities))


def test_each_code_has_the_severities_that_the_source_gives_it(severities):
    assert {code: set(re.findall("error|warning", text.lower())) for code, text in ROWS} == severities
