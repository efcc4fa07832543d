"""The tie-outs, as the commands print them."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from calculations.engine._tie_outs import Report


def tie_outs_json(report: Report, other_warnings: Sequence[str] = ()) -> dict[str, Any]:
    held = sum(each.held for each in report.tie_outs)
    return {
        "warnings": [*(each.message for each in report.warnings), *other_warnings],
        "tie_outs": {
            "held": held,
            "failed": len(report.tie_outs) - held,
            "not_run": list(map(str, report.not_run)),
        },
    }


def tie_outs_text(report: Report) -> list[str]:
    ran = Counter(each.rule.title for each in report.tie_outs)
    held = Counter(each.rule.title for each in report.tie_outs if each.held)
    return [
        f"Tie-outs: {held.total():,} of {ran.total():,} held.",
        *(f"  {f'{held[title]:,} of {count:,}':>12}  {title}" for title, count in ran.items()),
        *(f"  {'not run':>12}  {each}" for each in report.not_run),
        *(f"Warning: {each.message}" for each in report.warnings),
    ]
