"""Each RDM statement that was recorded by group gets its entry in the one flow for statements already filed."""

from calendar import monthrange
from typing import Any

from django.db import migrations


def _month_end(month: Any) -> Any:
    return month.replace(day=monthrange(month.year, month.month)[1])


def _lines(apps: Any, recorded: Any) -> dict[str, tuple[list[str], str]]:
    """By group, its classes and unit: as the register has them, or else as the terms did."""
    day = recorded.effective
    if recorded.run or recorded.rate_year:
        day = min(day, _month_end(recorded.run.through if recorded.run else recorded.rate_year.last))
    every_terms = apps.get_model("mechanisms", "Terms").objects.filter(mechanism=recorded.mechanism_id)
    corrected = set(every_terms.values_list("replaces", flat=True))
    groups = apps.get_model("mechanisms", "TermsGroup").objects.filter(
        terms__in=every_terms.filter(modified=False)
    )
    ranked = sorted(
        groups, key=lambda x: (x.terms_id not in corrected, x.terms.effective <= day, x.terms.effective)
    )
    lines = {group.name: (group.classes, group.unit) for group in ranked}
    rows = recorded.statement.rates.filter(continuing=False) if recorded.statement else ()
    return lines | {row.label: (row.classes, row.unit) for row in rows}


def enter(apps: Any, schema_editor: Any) -> None:
    for recorded in apps.get_model("decoupling", "RecordedStatement").objects.order_by("pk"):
        span = {"starts": recorded.effective.isoformat(), "ends": _month_end(recorded.last_month).isoformat()}
        rates = [
            {"label": name, "classes": classes, "unit": unit, "rate": str(recorded.figures[name]), **span}
            for name, (classes, unit) in _lines(apps, recorded).items()
            if name in recorded.figures
        ]
        recorded.entry = apps.get_model("statements", "PastStatement").objects.create(
            schedule_id=recorded.mechanism.schedule_id,
            number=recorded.number,
            filed_on=recorded.filed_on,
            order_case=recorded.order_case,
            evidence=recorded.evidence,
            stored_content={
                "type": "RDM",
                "title": "Revenue Decoupling Mechanism (RDM) Statement",
                "effective": span["starts"],
                "rates": rates,
                "notes": f"Entered from {recorded.evidence}.",
            },
            status=recorded.status,
            entered_by_id=recorded.proposed_by_id,
            entered_at=recorded.proposed_at,
            decided_by_id=recorded.decided_by_id,
            comment=recorded.comment,
            statement_id=recorded.statement_id,
            made_statement=recorded.statement_id is not None,
        )
        recorded.save(update_fields=["entry"])
        if recorded.run_id:
            apps.get_model("recording", "RecordedRun").objects.create(
                past=recorded.entry, run_id=recorded.run_id
            )


class Migration(migrations.Migration):
    dependencies = [("decoupling", "0002_one_record"), ("recording", "0001_initial")]

    operations = [migrations.RunPython(enter)]
