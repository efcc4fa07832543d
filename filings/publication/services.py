import re
from collections.abc import Iterator, Sequence
from datetime import date

from django.template.loader import render_to_string

from filings.audit.log import STALE_FORM, change, record, save_valid
from filings.audit.models import StoredFile
from filings.audit.seals import remove, seal
from filings.formats import listed, long_date
from filings.notice.calendar import today
from filings.notice.newspapers import proof_due
from filings.publication.models import CountyNotice, Proof, Waiver, leaves_take_effect
from filings.refusal import Problem, Refusal
from filings.staff.models import Role, User
from filings.workflow import rules
from filings.workflow.corrections import remove_mistake
from filings.workflow.models import Filing, commission_calendar

COLUMNS = ("county", "newspaper", "first", "second", "third", "fourth")
MOST_BYTES = 50 * 1024 * 1024


def settlement_of(filing: Filing) -> Waiver | Proof | None:
    """Either one ends the filing's newspaper duties."""
    return getattr(filing, "waiver", None) or getattr(filing, "proof", None)


class Publish(rules.Action):
    def objection(self, filing: Filing, user: User) -> str | None:
        if not filing.has_leaves:
            return "Only leaves need newspaper notice."
        settled = settlement_of(filing)
        return super().objection(filing, user) or (f"{settled}." if settled else None)


ARRANGE = Publish("arrange", "published", Role.ANALYST, (*rules.UNFILED, *rules.STANDING))
PROVE = Publish("prove", "given its proof of publication", Role.ANALYST, rules.STANDING)


def set_notices(
    *, by: User, filing: Filing, notices: Sequence[CountyNotice], replacing: int | None = None
) -> None:
    """In place of the filing's rows. `replacing` is the `edition` that a form showed."""
    with change(by):
        current = ARRANGE.require(filing, by)
        if replacing not in (None, edition(current)):
            raise Refusal(STALE_FORM)
        if len({each.county.casefold() for each in notices}) < len(notices):
            raise Refusal("Give each county once.")
        before = [str(each) for each in current.county_notices.all()]
        removed = remove(current.county_notices.all())
        for each in notices:
            save_valid(CountyNotice(filing=current, **{name: getattr(each, name) for name in COLUMNS}))
        summary = f"Set the newspaper notices: {listed(each.county for each in notices) or 'none'}."
        details = {"before": before, "after": [str(each) for each in notices]}
        sealed = removed | seal(*current.county_notices.all())
        record(by, "publication.arranged", current, summary, **details, sealed=sealed)


def edition(filing: Filing) -> int:
    """Rows are replaced whole, so the highest id tells one set from the next."""
    return max((each.pk for each in filing.county_notices.all()), default=0)


def record_waiver(*, by: User, filing: Filing, case: str, order_date: date) -> Waiver:
    with change(by):
        current = ARRANGE.require(filing, by)
        if order_date > today():
            raise Refusal("The date of the order is in the future. Record a waiver once it is granted.")
        waiver = Waiver(filing=current, case=case, order_date=order_date, by=by)
        save_valid(waiver)
        record(by, "publication.waived", current, f"Newspaper notice: {waiver}.", sealed=seal(waiver))
    return waiver


def record_proof(
    *, by: User, filing: Filing, filed_on: date, name: str, content: bytes, reason: str = ""
) -> Proof:
    """A publication that fell short can be recorded, with a reason, and stays flagged."""
    if not 0 < len(content) <= MOST_BYTES:
        raise Refusal(Problem(f"The file is empty, or over {MOST_BYTES >> 20} MB.", name))
    stored = StoredFile.pack(content)
    with change(by):
        current = PROVE.require(filing, by)
        if not current.submission.current.filed_on <= filed_on <= today():
            raise Refusal(f"The date must be from {long_date(current.submission.current.filed_on)} to today.")
        shortfalls = " ".join(_shortfalls(current, filed_on))
        if shortfalls and not reason.strip():
            raise Refusal(f"{shortfalls} Correct the notices, or give the reason.")
        facts = {
            "filed_on": filed_on,
            "name": name[-200:],
            "shortfalls": shortfalls,
            "reason": reason.strip(),
        }
        proof = Proof(filing=current, file=stored.keep(), by=by, **facts)
        save_valid(proof)
        summary = " ".join(filter(None, [f"{proof}.", shortfalls, proof.reason]))
        record(by, "publication.proved", current, summary, sealed=seal(proof))
    return proof


def remove_settlement(*, by: User, settlement: Waiver | Proof, reason: str) -> None:
    """For a waiver or proof entered by mistake. The duties come back."""
    with change(by, Role.ANALYST):
        action = f"publication.{settlement._meta.model_name}_removed"
        remove_mistake(by, action, settlement.filing, settlement, reason)


def _shortfalls(filing: Filing, filed_on: date) -> Iterator[str]:
    notices = filing.county_notices.all()
    if not notices:
        yield "No county's notices are recorded."
    for each in notices:
        if each.shortfall:
            yield f"{each.county}: {each.shortfall}"
        elif each.days[-1] > filed_on:
            yield f"{each.county}: The last notice is dated after the proof."
    if filed_on > (due := proof_due(leaves_take_effect(filing), commission_calendar())):
        yield f"The proof was due on {long_date(due)}."


def usual_papers(filing: Filing) -> list[dict[str, str]]:
    """The counties and newspapers that the company last used."""
    others = CountyNotice.objects.filter(filing__schedule__company=filing.schedule.company_id)
    last = others.order_by("pk").last()
    return list(others.filter(filing=last.filing_id).values("county", "newspaper")) if last else []  # type: ignore[arg-type]


def draft_notice(filing: Filing) -> str:
    """Plain text, for the newspapers to set."""
    context = {
        "filing": filing,
        "company": filing.schedule.company,
        "effective": leaves_take_effect(filing),
        "net": abs(filing.revenue_change),
    }
    return re.sub(r"\n{3,}", "\n\n", render_to_string("publication/notice.txt", context)).strip() + "\n"
