"""Short ways to put a filing in a given state, and to read a PDF."""

from datetime import timedelta
from decimal import Decimal

import pypdfium2

from filings.audit.log import change
from filings.notice.calendar import today
from filings.pdfium import LOCK
from filings.printing.statement import Rate
from filings.tariff._unconfirmed import confirm, unconfirmed
from filings.tariff.models import Document
from filings.tariff.services import new_document, set_rates
from filings.workflow import checks, drafting, effects, remarks, transitions
from filings.workflow.models import Change, Filing

PASSWORD = "invented-for-tests"


def fresh(filing):
    return Filing.objects.with_status().get(pk=filing.pk)


def draft_filing(schedule, by, *, effective=None, notice_days=30, rate="0.001234"):
    """A filing of one typed-in statement, effective in 60 days unless told otherwise."""
    effective = effective or today() + timedelta(days=60)
    with change(by):
        content = {
            "effective": effective,
            "notice_days": notice_days,
            "title": "System Benefits Charge Statement",
        }
        statement = new_document(schedule, Document.Kind.STATEMENT, "SBC", **content)
        statement.save()
        set_rates(statement, [Rate("SC 1", ("SC1",), "kWh", Decimal(rate), effective, None)])
        filing = Filing(schedule=schedule, title=str(statement), effective=effective)
        return drafting.open_filing(by=by, filing=filing, documents=[statement])


def cleared(filing, analyst):
    """States what leaves must, and gives a reason for each warning."""
    current = fresh(filing)
    if current.has_leaves and not current.order_case and not current.changes.exists():
        current.rates_unchanged = True
        effects.state_effects(
            by=analyst, filing=current, changes=[Change(what="Wording.", reason="Clarity.")]
        )
    for each in checks.checked(fresh(filing)):
        if each.finding.severity == "warning" and not each.reason:
            remarks.give_reason(by=analyst, filing=filing, warning=each.finding.key, reason="Expected.")
    return fresh(filing)


def confirm_changes(*people):
    """Each change without a filing, by the first of these who did not make it."""
    for each in unconfirmed():
        second = next(user for user in people if user != each.event.actor)
        confirm(by=second, event=each.event, authority="An invented order")


def approved(filing, analyst, manager):
    confirm_changes(manager, analyst)
    review = transitions.send_for_review(by=analyst, filing=cleared(filing, analyst))
    transitions.approve(by=manager, filing=filing, digest=review.digest)
    return fresh(filing)


def filed(filing, analyst, manager):
    transitions.release(by=analyst, filing=approved(filing, analyst, manager))
    transitions.record_filed(by=analyst, filing=filing, filed_on=today(), submission_id="1234567")
    return fresh(filing)


def proof(effective):
    """What a statement needs, to be entered as already filed before it takes effect."""
    return {"filed_on": today(), "submission_id": "7654321"} if effective > today() else {}


def table(prefix, *rows, initial=0):
    """What a browser posts for these rows of a formset."""
    cells = {f"{prefix}-{n}-{name}": value for n, row in enumerate(rows) for name, value in row.items()}
    return cells | {f"{prefix}-TOTAL_FORMS": len(rows), f"{prefix}-INITIAL_FORMS": initial}


def pdf_text(content):
    """All the text, with white space folded."""
    with LOCK, pypdfium2.PdfDocument(content) as document:
        return " ".join(" ".join(page.get_textpage().get_text_range() for page in document).split())
