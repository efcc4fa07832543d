"""What a filing of leaves must say about itself, and what follows if the change is a major one."""

from collections.abc import Iterator

from filings.formats import dollars
from filings.notice.major import MAJOR_DOLLARS
from filings.workflow.models import Filing
from filings.workflow.registry import Finding, Severity

EFFECTS_RULE = "16 NYCRR 720-2.2"
MAJOR_RULE = "Public Service Law 66(12)(b) and (c)"
_WHERE = "under “Changes and effects”"


def stated_effects(filing: Filing) -> Iterator[Finding]:
    if not filing.has_leaves or filing.order_case:
        return
    if not filing.changes.exists():
        yield Finding(
            "letter.changes",
            Severity.ERROR,
            "The letter does not give each change and its reason.",
            EFFECTS_RULE,
            f"List them {_WHERE}, or record the order that the leaves are filed under.",
        )
    if not _effect_is_stated(filing):
        yield Finding(
            "letter.effects",
            Severity.ERROR,
            "The letter does not give the effect on bills and revenue.",
            EFFECTS_RULE,
            f"Give it for each class {_WHERE}, or say there that no rates change.",
        )


def major_change(filing: Filing) -> Iterator[Finding]:
    if filing.after_hearings:
        return
    shortened, increase = filing.is_on_shortened_notice, filing.revenue_change
    if shortened and filing.has_leaves and not _effect_is_stated(filing):
        yield Finding(
            "major.unknown",
            Severity.WARNING,
            "The leaves have short notice, and nothing shows that the change is not a major one.",
            MAJOR_RULE,
            f"Give the effect on revenue {_WHERE}.",
        )
    elif increase > MAJOR_DOLLARS and filing.annual_revenue is None:
        yield Finding(
            "major.revenue",
            Severity.ERROR,
            f"Revenue rises by {dollars(increase)}, which may be a major change.",
            MAJOR_RULE,
            f"Give the annual revenue {_WHERE}.",
        )
    elif filing.is_major:
        major = (
            f"This is a major change: {dollars(increase)} is more than both $300,000 and 2.5% of "
            f"{dollars(filing.annual_revenue)}."
        )
        if shortened:
            fix = "Give the full notice, or record that the order was made after hearings."
            message = f"{major} It cannot have short notice."
            yield Finding("major.short_notice", Severity.ERROR, message, MAJOR_RULE, fix)
        else:
            fix = "Check the figures, and allow for a suspension."
            yield Finding("major.change", Severity.WARNING, major, MAJOR_RULE, fix)


def _effect_is_stated(filing: Filing) -> bool:
    return filing.rates_unchanged or filing.effects.exists()
