"""The checks on filing an RDM run."""

from collections.abc import Iterator

from calculations.decoupling._authority import borrowed_in
from calculations.decoupling._components import on_record, series_on_record
from calculations.decoupling._correcting import correctable
from calculations.decoupling._filed_statement import FiledStatement, classes_of
from calculations.decoupling._opening import TO_RECOVER
from calculations.decoupling._roll import Roll
from calculations.decoupling.books import Books
from calculations.decoupling.chain import Chain
from calculations.decoupling.models import Proposal, RecordedStatement
from calculations.decoupling.sheet import STATEMENT_TYPE
from calculations.engine.months import last_day
from calculations.engine.rdm import doubts
from calculations.engine.rdm.case import Topic
from calculations.mechanisms.models import RateYear
from calculations.runs import _reviewing as review
from calculations.runs.models import Basis, Run
from filings.formats import dollars, listed
from filings.names import folded
from filings.statements.models import PastStatement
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
    for proposal in _waiting(run, books, year):
        yield Finding(
            "opening.unapproved",
            Severity.ERROR,
            f"{proposal}: not yet approved, and so not counted.",
            "Typed-in balances and rates need a manager's approval",
            "Have a manager decide on it first.",
        )
    yield from review.findings(run)
    # An older run stored what it found in its inputs, which the tie-outs now find afresh.
    found = [each for each in run.case.doubts if not each.code.startswith("input.")]
    found += [doubts.Doubt("run.warning", warning) for warning in run.result.warnings]
    found += [*_set_aside(books, year), *_dated_late(year), *_moved_classes(run, books, year)]
    day = last_day(run.through)
    terms = next((each for each in books.all_terms if each.authority == run.case.case.terms.authority), None)
    if terms and terms.revision is not None:
        warning = citation_warning(books.mechanism.schedule, terms.leaf, terms.revision, day)
        found += [doubts.Doubt("terms.citation", warning)] if warning else []
    found += borrowed_in(books.terms_on(day))
    page = year.get_absolute_url()
    yield from (Finding(each.code, Severity.WARNING, each.message, _CARE, _LOOK, page) for each in found)


def _unknown_predecessor(run: Run, books: Books) -> Iterator[Finding]:
    """A new statement cancels the one before it, and with it any rate that it does not carry on."""
    series, statements = series_on_record(books.mechanism.schedule)
    rule = "A new statement cancels the one before it"
    series.kept = []  # Only its gaps are asked for.
    for stretch in series.stretches((run.result.period.months[0], run.effective)):
        if gap := series.gap_in(stretch):
            message = f"{gap.message} Nothing is expected of what is not known, and it is not carried on."
            fix = "Record that statement as already filed, or record why none of its rates is still billed."
            yield Finding("rate.unrecorded", Severity.WARNING, message, rule, fix)
    for each in statements:
        if each.mechanism is None and each.ends > last_day(run.through):
            message = (
                f"{each.name} bills {listed(sorted(classes_of(each)))}, which no mechanism's terms name."
            )
            fix = "If that is another spelling of a class, withdraw the statement and enter it again."
            yield Finding("rate.unmatched", Severity.WARNING, message, rule, fix)


def _waiting(run: Run, books: Books, year: RateYear) -> Iterator[object]:
    proposals = books.mechanism.proposals.filter(status=Proposal.Status.WAITING)
    yield from proposals.exclude(rate_year__first__gt=year.first).exclude(recordedstatement__run=run)
    entries = PastStatement.objects.filter(
        schedule=books.mechanism.schedule, status=PastStatement.Status.WAITING
    ).exclude(pk__in=RecordedStatement.objects.filter(mechanism=books.mechanism).values("entry"))
    yield from (each for each in entries if each.content.series == STATEMENT_TYPE)


def _dated_late(year: RateYear) -> Iterator[doubts.Doubt]:
    entered = year.proposals.filter(status=Proposal.Status.APPROVED, openingentry__kind="balances").last()
    if entered and entered.evidence.startswith(TO_RECOVER):
        yield doubts.Doubt(
            "opening.dated",
            f"The year opens with {entered.evidence}. Until that date they may earn interest twice, "
            "and what earlier rates collected is not trued up.",
        )


def _set_aside(books: Books, year: RateYear) -> Iterator[doubts.Doubt]:
    """An earlier year's too: until it is filed, and for good where a restatement could not be told apart."""
    chain = Chain(books)
    for each in reversed([each for each in books.years if each.first <= year.first]):
        if each != year and books.statements_of(each, "annual") and chain.keeps_restatements(each):
            continue
        if aside := chain.set_aside(each):
            message = (
                f"The rate year before {each} closes {dollars(abs(aside))} "
                f"{'above' if aside > 0 else 'below'} the opening balances that were entered in its place. "
                "That difference is not carried forward."
            )
            yield doubts.Doubt("opening.differs", message)


def _moved_classes(run: Run, books: Books, year: RateYear) -> Iterator[doubts.Doubt]:
    """A balance does not follow its class from one mechanism to another, though its rate does."""
    roll, mechanism = Roll(books.mechanism.schedule), books.mechanism.pk
    if len(roll.mechanisms) < 2 or books.mechanism.proposals.filter(
        openingentry__rate_year=year, status=Proposal.Status.APPROVED
    ):
        return
    for each in on_record(roll.schedule):
        if each.mechanism is None or each.ends < year.first or each.starts > last_day(run.through):
            continue
        for name in sorted(classes_of(each)):
            now = roll.classes.get(folded(name), (name, each.mechanism))[1]
            if now != each.mechanism and mechanism in (now, each.mechanism):
                yield doubts.Doubt(
                    "class.moved",
                    f"{name} has moved from {roll.mechanisms[each.mechanism]} to {roll.mechanisms[now]}, and "
                    f"is still billed {each.name}. Its balance has not moved with it, so one ledger would be "
                    "charged and the other credited. Enter this year's opening balances in both.",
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
    is_own_correction = terms.corrects is not None and run.kind == "annual"
    closed = (x for x in books.years if x.first > year.first or (x == year and not is_own_correction))
    if settled := next((each for each in closed if books.statements_of(each, "annual")), None):
        name = books.statements_of(settled, "annual")[-1].name
        message = f"{name} was filed for {settled}, and a filed year stays as filed."
        fix = "Any difference is carried into the next rate year."
        if settled == year and correctable(books, year):
            fix += " To put it right sooner, calculate a corrected statement on the rate year's page."
        elif settled != year:
            message += f" Its rate already recovers the balance of {year}."
        yield Finding("statement.second", Severity.ERROR, message, rule, fix)
    elif terms.corrects:
        yield from _overruled(run, books.statements_of(year, run.kind), rule)
    elif (filed := books.statements_of(year, run.kind)) and terms.interim.once_a_year:
        message = f"{filed[-1].name} was this rate year's interim adjustment, and only one is allowed."
        yield Finding(
            "interim.second", Severity.ERROR, message, rule, "Leave the rest to the annual statement."
        )


def _overruled(run: Run, filed: list[FiledStatement], rule: str) -> Iterator[Finding]:
    for each in filed:
        if each.is_ordered and each.ends >= (run.effective or each.ends):
            message = f"This would replace rates that the Commission ordered: {each.name}."
            yield Finding(
                "correction.ordered", Severity.WARNING, message, rule, "Record the authority for it."
            )
