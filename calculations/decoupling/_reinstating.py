"""Leaf 127.46.3, 3.b.i: a cancelled modification stays off until a manager records the authority for it."""

from calculations.decoupling._models import Reinstatement
from calculations.inputs.changes import mark_changed
from calculations.mechanisms.models import RateYear
from filings.audit.log import change, record, save_valid
from filings.audit.seals import seal
from filings.staff.models import Role, User


def reinstate(*, by: User, year: RateYear, authority: str) -> Reinstatement:
    with change(by, Role.MANAGER):
        reinstatement = Reinstatement(rate_year_id=year.pk, authority=authority.strip(), by=by)
        save_valid(reinstatement)
        record(
            by,
            "modification_test.reinstated",
            year.mechanism,
            f"{reinstatement}.",
            sealed=seal(reinstatement),
        )
        mark_changed(year.mechanism, by)
    return reinstatement
