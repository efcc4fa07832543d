"""From runs to their next-numbered statements, in one filing."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from calculations.runs.freshness import why_stale
from calculations.runs.models import Basis, Run
from filings.audit.log import change, record, save_valid
from filings.formats import listed, long_date
from filings.printing.statement import StatementSheet
from filings.refusal import refuse_any
from filings.staff.models import Role, User
from filings.statements._spans import lay_out_like_the_last
from filings.statements.in_effect import BILLED_WITHIN
from filings.tariff.models import Document
from filings.tariff.services import new_document, set_rates
from filings.workflow._letter import standard_explanation
from filings.workflow.drafting import open_filing
from filings.workflow.models import Filing
from filings.workflow.registry import Severity

_MOST_NAMED = 5  # in a filing's title


def objections(run: Run) -> list[str]:
    if run.is_what_if:
        return ["A what-if cannot be filed."]
    if run.notice_days is None:
        return ["This run sets no rate, so there is no statement to draft."]
    if basis := run.bases.filter(statement__state__in=[Document.State.DRAFT, Document.State.FILED]).first():
        return [f"{basis.statement} was drafted from this run."]
    if objection := run.method.objection_to_drafting(run):
        return [objection]
    if stale := why_stale(run):
        return [f"This run is stale. {stale}"]
    return [each.message for each in run.method._drafting_findings(run) if each.severity == Severity.ERROR]


def draft_statements(*, by: User, runs: Sequence[Run]) -> Filing:
    """The runs are of one schedule."""
    with change(by, Role.ANALYST):
        is_joint = len(runs) > 1
        refuse_any(f"{run.subject}: {x}" if is_joint else x for run in runs for x in objections(run))
        sheets = {run: run.method.sheet(run) for run in runs}
        refuse_any(_reasons_to_part(sheets))
        statements = [_statement(run, sheet) for run, sheet in sheets.items()]
        filing = Filing(
            schedule=statements[0].schedule,
            title=_title(statements),
            effective=statements[0].effective,
            explanation=standard_explanation(statements),
        )
        preparers = [user for run in runs for user in run.method.preparers(run)]
        open_filing(by=by, filing=filing, documents=statements, preparers=preparers)
        for run in runs:
            record(by, "filing.based_on_run", filing, f"Took its figures from {run}.", run=run.pk)
    return filing


def _reasons_to_part(sheets: dict[Run, StatementSheet]) -> Iterator[str]:
    """A calculation reads only rates that are filed, so it knows nothing of a statement beside it."""
    for (run, sheet), (other, its_sheet) in permutations(sheets.items(), 2):
        if BILLED_WITHIN.get(sheet.type) == its_sheet.type:
            yield f"The rate of {run.subject} is part of {other.subject}, so it must be filed first."
        elif run.pk < other.pk and sheet.type == its_sheet.type:
            yield (
                f"{run.subject} and {other.subject} both make {sheet.type} Statements, and the second would "
                "cancel the first. File one, and then the other, which carries its rates on."
            )
        elif sheet.header.effective < its_sheet.header.effective:
            day = long_date(its_sheet.header.effective)
            yield f"{other.subject} takes effect on {day}, later than {run.subject}."


def _statement(run: Run, sheet: StatementSheet) -> Document:
    statement = new_document(
        run.subject.schedule,
        Document.Kind.STATEMENT,
        sheet.type,
        effective=sheet.header.effective,
        notice_days=run.notice_days,
        notice_basis=run.notice_basis,
        source=run.method_key,
        title=sheet.title,
        authority=sheet.authority,
        facts=sheet.facts,
        body=sheet.notes,
    )
    lay_out_like_the_last(statement)
    save_valid(statement)
    set_rates(statement, sheet.rates)
    Basis.objects.create(statement=statement, run=run)
    return statement


def _title(statements: Sequence[Document]) -> str:
    if len(statements) == 1:
        return str(statements[0])
    named = listed(each.series for each in statements) if len(statements) <= _MOST_NAMED else len(statements)
    return f"{named} Statements"
