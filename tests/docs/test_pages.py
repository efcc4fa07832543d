"""Holds the manual's diagrams and lists of names to the code."""

import ast
import re
from xml.etree import ElementTree

from django.apps import apps

from filings.workflow.models import Status
from tests.docs.source import DOCS, modules_with, texts


def assigned(*words):
    """Each name that a module assigns at its top level, with the value as it is written."""
    for module, tree in modules_with(*words).items():
        for node in tree.body:
            if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
                target = node.target if isinstance(node, ast.AnnAssign) else node.targets[0]
                yield module, ast.unparse(target), ast.unparse(node.value)


def rows_under(heading):
    section = (DOCS / "contributing.md").read_text().partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    return [re.findall(r"`(.*?)`|(\|)", row) for row in re.findall(r"^\| (`.*)", section, re.M)]


def test_every_signal_is_described():
    signals = {name for _, name, value in assigned("Signal(") if value == "Signal()"}
    assert {row[0][0] for row in rows_under("Signals")} == signals


def test_every_registry_is_described_with_its_module():
    described = {}
    for row in rows_under("Registries"):
        end = row.index(("", "|"))
        described |= {name: row[end + 1][0] for name, _ in row[:end]}
    found = {
        name: module.partition(".")[2]
        for module, name, value in assigned("] = []\n", "] = {}", "SOURCES:")
        if (value in ("[]", "{}") or name == "SOURCES") and not module.startswith("rdm_site")
    }
    assert described == found


def test_the_diagram_of_states_has_every_status_under_its_label():
    shown = ElementTree.parse(DOCS / "filing-states.svg").findall("{*}g")
    assert {each.get("id"): "".join(each.itertext()) for each in shown} == dict(Status.choices)


def test_each_arrow_in_the_diagram_of_models_is_a_relation():
    diagram = ElementTree.parse(DOCS / "models.svg")
    models = {each.get("id"): apps.get_model(each.get("id")) for each in diagram.findall("{*}g")}
    arrows = diagram.findall("{*}path[@data-from]")
    assert arrows
    for arrow in arrows:
        meta, to = models[arrow.get("data-from")]._meta, models[arrow.get("data-to")]
        assert to in {field.related_model for field in (*meta.fields, *meta.many_to_many)}, arrow.attrib


def test_the_glossary_gives_only_words_that_the_code_has():
    words = re.findall(r"`(\w+)`", (DOCS / "glossary.md").read_text())
    assert [word for word in words if not any(word in text for text in texts().values())] == []
