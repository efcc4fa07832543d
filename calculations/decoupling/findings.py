"""The checks on filing an RDM run."""

from collections.abc import Iterator

from calculations.decoupling.books import Books
from calculations.decoupling.chain import Chain
from calculations.decoupling.models import Proposal
from calculations.decoupling.sheet import STATEMENT_TYPE
from calculations.engine.months import last_day
from calculations.engine.rdm import doubts
from calculations.engine.rdm.case import Topic
from calculations.mechanisms.models import RateYear
from calculations.runs.models import Basis, Run
from filings.formats import dollars
from filings.tariff.models import Document
from filings.tariff.register import citation_warning
from filings.workflow.registry import Finding, Severity

_CARE = "Figures of this kind have led to corrected filings"
_LOOK = "Correct it and recalculate, or record why it is right."


def of_run(run: Run, books: Books, statement: Document | None) -> Iterator[Finding]:
    year = books.rate_year(run.asked["rate_year"])
    if run.notice_days is not None:
        yield from _one_too_many(run, books, year, statement)
        yield from _unknown_predecessor(run, books)
    waiting = books.mechanism.proposals.filter(status=Proposal.Status.WAITING)
    for proposal in waiting.exclude(rate_year__first__gt=year.first).exclude(recordedstatement__run=run):
        yield Finding(
            "opening.unapproved",
            Severity.ERROR,
            f"{proposal}: not yet approved, and so not counted.",
            "Typed-in balances and rates need a manager's approval",
            "Have a manager decide on it first.",
        )
    found = [*run.case.doubts, *doubts.in_result(run.result, surcharge_percent=run.case.surcharge_percent)]
    found += [doubts.Doubt("run.warning", warning) for warning in run.result.warnings]
    if aside := Chain(books).set_aside(year):
        message = (
            f"The year before now closes {dollars(abs(aside))} {'above' if aside > 0 else 'below'} the "
            "opening balances that were entered in its place. That difference is not carried forward."
        )
        found.append(doubts.Doubt("opening.differs", message))
    day = last_day(run.through)
    terms = next((each for each in books.all_terms if each.authority == run.case.case.terms.authority), None)
    if terms and terms.revision is not None:
        warning = citation_warning(books.mechanism.schedule, terms.leaf, terms.revision, day)
        found += [doubts.Doubt("terms.citation", warning)] if warning else []
    yield from (Finding(doubt.code, Severity.WARNING, doubt.message, _CARE, _LOOK) for doubt in found)


def _unknown_predecessor(run: Run, books: Books) -> Iterator[Finding]:
    """A new statement cancels the one before it, and with it any rate that it does not carry on."""
    series = Document.objects.of_series(books.mechanism.schedule, Document.Kind.STATEMENT, STATEMENT_TYPE)
    since_the_year_began = (run.result.period.months[0], run.effective)
    latest = series.filed().filter(effective__range=since_the_year_began).order_by("number").last()
    if (
        latest
        and latest.number not in {each.number for each in books.statements}
        and not latest.notes.exists()
    ):
        yield Finding(
            "rate.unrecorded",
            Severity.WARNING,
            f"{latest} is in the register, but its rates were not recorded here and are not carried on.",
            "A new statement cancels the one before it",
            "Record its rates on the rate year's page, or record why none is still billed.",
        )


def _one_too_many(run: Run, books: Books, year: RateYear, statement: Document | None) -> Iterator[Finding]:
    """One annual statement for a rate year; one interim, where the terms say so; one draft at a time."""
    terms = run.case.case.terms
    drafts = Basis.objects.filter(
        run__asked__rate_year=year.pk,
        run__method_key=run.method_key,
        run__kind=run.kind,
        statement__state="draft",
    )
    rule = terms.cite(Topic.INTERIM if run.kind == "interim" else Topic.RATE)
    # Of two drafts, the first may go ahead.
    if other := (drafts.filter(statement__lt=statement.pk) if statement else drafts).first():
        message = f"{other.statement} is already being prepared as the {run.kind} statement for {year}."
        yield Finding(
            "statement.second", Severity.ERROR, message, rule, "Recalculate that filing, or abandon it."
        )
    # An annual rate recovers its own year's balance and every earlier one.
    closed = (each for each in books.years if each.first >= year.first)
    if settled := next((each for each in closed if books.statements_of(each, "annual")), None):
        name = books.statements_of(settled, "annual")[-1].name
        message = f"{name} was filed for {settled}, and a filed year stays as filed."
        message += f" Its rate already recovers the balance of {year}." * (settled != year)
        fix = "Any difference is carried into the next rate year."
        yield Finding("statement.second", Severity.ERROR, message, rule, fix)
    elif (filed := books.statements_of(year, run.kind)) and terms.interim.once_a_year:
        message = f"{filed[-1].name} was this rate year's interim adjustment, and only one is allowed."
        yield Finding(
            "interim.second", Severity.ERROR, message, rule, "Leave the rest to the annual statement."
        )
