"""Words that analysts stumbled on stay out of all that they read, and no code is shown without a title."""

import ast
import re
from functools import cache

from django.apps import apps

from calculations.decoupling.models import Proposal
from calculations.recoveries._models import RunDecision
from filings.audit import _actions
from filings.audit.models import Editable
from filings.reading.pages import NoteKind
from filings.workflow.models import Decision, Disposition
from tests.shared import ROOT

OLD_WORDS = re.compile(
    r"case folder|(?<!capacity )(?<!Migration )(?<!Other )\b(?-i:Release[ds]?|released|release)\b"
    r"|\bbranch|mid-life|these books|billed (before|after)$|\bgaps?\b|both accounts|add an addition",
    re.I,
)
STORED = "the imported case folder"  # by earlier versions, so the code must still know it
# Names in code, patterns, the workbook's formulas, and a JSON value in the API's help.
NAMES = re.compile(r"[a-z_-]+[./:_]\S*|[a-z]+|Gap|Release|\S*[|[]\S*|.*`released`.*")


@cache
def sources():
    tops = ("calculations", "filings", "rdm_site")
    paths = (path for top in tops for path in (ROOT / top).rglob("*.py") if "migrations" not in path.parts)
    return {path: path.read_text() for path in paths}


def nodes_where(pattern):
    for path, text in sources().items():
        if re.search(pattern, text, re.I):
            yield path, list(ast.walk(ast.parse(text)))


def test_no_message_or_label_has_the_old_words():
    found = []
    for path, nodes in nodes_where("folder|release|branch|mid-life|books|billed|gap|accounts|addition"):
        # The API's and the commands' docstrings are their help.
        is_help = {"v1", "commands"} & set(path.parts)
        unseen = set() if is_help else {each.value for each in nodes if isinstance(each, ast.Expr)}
        texts = (x.value for x in nodes if isinstance(x, ast.Constant) and x not in unseen)
        found += [
            (path.name, text)
            for text in texts
            if isinstance(text, str) and OLD_WORDS.search(text)
            if text != STORED and not NAMES.fullmatch(text)
        ]
    assert found == []


def test_no_template_has_the_old_words():
    found = []
    for path in (each for each in (ROOT / "templates").rglob("*") if each.is_file()):
        source = path.read_text()
        labels = [x for tag in re.findall(r"\{[%{].*?[%}]\}", source) for x in tag.split('"')[1::2]]
        prose = re.sub(r"<style>.*?</style>|\{[%{#].*?[%}#]\}|<[^>]*>", "\n", source, flags=re.S)
        texts = [*(each for each in labels if not NAMES.fullmatch(each)), *prose.splitlines()]
        found += [(path.name, text) for text in texts if OLD_WORDS.search(text.strip())]
    assert found == []


def test_every_action_has_a_title():
    named = {
        each.value
        for _, nodes in nodes_where(r"(?<![.\w])(record|_record_own)\(")
        for call in nodes
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("record", "_record_own")
        for each in call.args[1:3]
        if isinstance(each, ast.Constant) and re.fullmatch(r"\w+\.\w+", str(each.value))
    }
    assert len(named) > 60
    decided = set(Proposal.Status) - {Proposal.Status.WAITING}
    deeds = {
        "document": [*NoteKind, "imported", "updated"],
        "filing": [*Decision.Outcome, *Disposition.Kind, "approval_voided", "review_withdrawn"],
        "past_statement": decided,
        "proposal": decided,
        "run": RunDecision.Outcome,
    }
    named |= {f"{thing}.{deed}" for thing in deeds for deed in deeds[thing]}
    saved = {x._meta.verbose_name for x in apps.get_models() if issubclass(x, Editable)} - {"subject", "copy"}
    named |= {f"{noun.replace(' ', '_')}.changed" for noun in saved}
    assert named - _actions.TITLES.keys() == set()
