"""A case folder, as a new mechanism."""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from io import BytesIO

from calculations._review.stated import keep_evidence
from calculations.cases._evidence import read_rdm_evidence
from calculations.cases.files import CaseFiles
from calculations.cases.folder import names_in, read_case_files
from calculations.decoupling import _recording, proposals
from calculations.decoupling._classes import save_class_dates
from calculations.decoupling._models import ClassDates
from calculations.decoupling.models import OpeningEntry, RecordedStatement
from calculations.engine._tie_outs import Evidence
from calculations.engine.months import add_months, last_day, months_through
from calculations.engine.rdm import case as engine
from calculations.engine.rdm._continuing import derived_from, payers
from calculations.engine.rdm._declared import GROUP, TERMS
from calculations.engine.rdm.reconcile import reconcile
from calculations.inputs.services import ReadFile, confirm_upload, store_upload
from calculations.intake._ledger_tables import ADJUSTMENT_TOTALS, CLASS_TOTALS, CONTROL_TOTALS
from calculations.intake.rdm_tables import TABLES
from calculations.intake.reader import read_table
from calculations.mechanisms import services
from calculations.mechanisms._columns import from_engine
from calculations.mechanisms.models import Mechanism, RateYear, Terms, TermsGroup
from filings.audit.log import change
from filings.audit.models import StoredFile
from filings.formats import listed
from filings.printing.statement import RATE_NOTES, Rate
from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.statements.models import PastStatement
from filings.tariff.models import Company, Schedule
from filings.tariff.services import save_company, save_schedule

_EVIDENCE = "the imported input folder"
_EVIDENCE_AS_STORED = (_EVIDENCE, "the imported case folder")  # The second is from earlier versions.


def import_case(
    *, by: User, files: Mapping[str, bytes], name: str, schedule: Schedule | None = None
) -> RateYear:
    """Without a schedule, the case's own is found or added. Its balances and rates wait for a manager."""
    by.require(Role.ANALYST)
    case = read_case_files(files)
    reconcile(case, to_date=True)  # refuses what no run could use
    if case.terms.corrects:
        raise Refusal("This folder corrects a filed statement. Import the folder of that statement instead.")
    evidence = read_rdm_evidence(CaseFiles.in_memory(files), case.terms)
    terms, read = case.terms, list(_tables(files, case, evidence))
    with change(by, Role.ANALYST):
        mechanism = Mechanism(schedule=schedule or _schedule(terms, by), name=name, ended=terms.ended)
        services.save_mechanism(by=by, mechanism=mechanism)
        groups = [TermsGroup(**from_engine(GROUP, group)) for group in terms.groups]
        stored, limits = _terms(terms, mechanism), evidence.thresholds
        stored.surcharge_percent, stored.far_percent = limits.surcharge_percent, limits.far_percent
        services.add_terms(by=by, terms=stored, groups=groups)
        keep_evidence(by, mechanism, terms.first, evidence)
        year = RateYear(mechanism=mechanism, first=terms.first, last=terms.last, effective=terms.effective)
        year.plan_year = evidence.plan_year or year.plan_year
        services.save_part(by=by, part=year)
        for file in read:
            confirm_upload(by=by, upload=store_upload(by=by, subject=mechanism, file=file))
        for span in terms.spans:
            group = next(each for each in terms.groups if span.name in each.members)
            heirs = [x for x in group.classes if span.last and terms.is_open(x, add_months(span.last, 1))]
            facts = {
                "first": span.first,
                "last": span.last,
                "heir": next(iter(heirs), ""),
                "authority": _EVIDENCE,
            }
            save_class_dates(by=by, dates=ClassDates(mechanism=mechanism, service_class=span.name, **facts))
        _propose_what_is_carried_in(case, year, by)
    return year


def _tables(files: Mapping[str, bytes], case: engine.Case, evidence: Evidence) -> Iterator[ReadFile]:
    tables = {columns: getattr(case, table, ()) for table, columns in TABLES.items()}
    tables[CONTROL_TOTALS] = [each for each in evidence.control_totals if not each.service_class]
    tables[CLASS_TOTALS] = [each for each in evidence.control_totals if each.service_class]
    tables[ADJUSTMENT_TOTALS] = evidence.adjustment_totals
    for columns, entries in tables.items():
        if entries:
            name = entries[0].origin.file
            read = read_table(BytesIO(files[name]), name, columns, names_in(case.terms))
            yield ReadFile(name, read, StoredFile.pack(files[name]))


def _schedule(terms: engine.Terms, by: User) -> Schedule:
    company = Company.objects.filter(name__iexact=terms.company).first()
    company = company or save_company(by=by, company=Company(name=terms.company))
    known = company.schedules.filter(number=terms.schedule, service__iexact=terms.service).first()
    return known or save_schedule(
        by=by, schedule=Schedule(company=company, number=terms.schedule, service=terms.service)
    )


def _terms(terms: engine.Terms, mechanism: Mechanism) -> Terms:
    cited = re.fullmatch(r"Leaf (\d\S*), Revision (\d{1,6})", terms.authority)
    stored = Terms(
        mechanism=mechanism,
        effective=terms.first,
        leaf=cited[1] if cited else terms.authority,
        revision=int(cited[2]) if cited else None,
        clauses=dict(terms.clauses),
        annual_month=terms.effective.month,
        statement_notes=RATE_NOTES,
        **from_engine(TERMS, terms),
    )
    if len(months_through(terms.first, terms.last)) == terms.recovery_months:
        stored.year_months = terms.recovery_months
    if interim := terms.interim:
        stored.interim_amounts = [] if interim.amount is None else [f"{interim.amount:f}"]
        stored.last_amount_repeats = True
    return stored


def _propose_what_is_carried_in(case: engine.Case, year: RateYear, by: User) -> None:
    terms = case.terms
    common = {"mechanism": year.mechanism, "evidence": _EVIDENCE}
    if any(group.opening_balance for group in terms.groups):
        balances = {group.name: f"{group.opening_balance:f}" for group in terms.groups}
        proposals.propose(by=by, proposal=OpeningEntry(rate_year=year, figures=balances, **common))
    statements: dict[tuple[date, str, bool], dict[tuple[str, tuple[str, ...], str], Decimal]] = {}
    for group in terms.groups:
        for index, rate in enumerate(group.continuing):
            classes, is_own = payers(rate, group), rate.account == engine.CURRENT
            # Of one kind, a second rate that ends in the same month would replace the first.
            rivals = (
                x for x in group.continuing[:index] if (x.through, x.account) == (rate.through, rate.account)
            )
            second = any(set(payers(other, group)) & set(classes) for other in rivals)
            rows = statements.setdefault(
                (rate.through, "interim" if second or is_own else "annual", is_own), {}
            )
            label = f"{group.name}: {listed(classes)}"[:100] if classes != group.classes else group.name
            rows[label, classes, group.unit] = rows.get((label, classes, group.unit), Decimal(0)) + rate.rate
            for each in derived_from(rate, group):
                row = each.name, each.classes, each.unit
                rows[row] = rows.get(row, Decimal(0)) + each.of(rate.rate)
    for (through, kind, is_own), rows in statements.items():
        # A case does not say when a continuing rate began, beyond the first month that an interim collected.
        collecting = (x.month for x in case.collections if is_own and x.label == engine.CURRENT and x.value)
        latest = add_months(max(x.month for x in case.billed), 1) if is_own else terms.first
        starts = min([*collecting, latest, through])
        recorded = RecordedStatement(
            rate_year=year if is_own else None,
            kind=kind,
            effective=starts,
            last_month=through,
            figures={label: f"{value:f}" for (label, *_), value in rows.items()},
            **common,
        )
        rates = [Rate(*row, value, starts, last_day(through)) for row, value in rows.items()]
        _recording.enter(by, recorded, PastStatement(), rates)
