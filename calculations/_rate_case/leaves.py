"""The revisions that a rate case starts from, and their rates."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass

from calculations._rate_case.models import RateCase
from filings.formats import listed, long_date
from filings.refusal import refuse_any
from filings.tariff._leaf_rates import NamedRate, applying, figures_of
from filings.tariff.models import Document
from filings.tariff.wording import markup_of


@dataclass(frozen=True)
class BaseLeaf:
    document: Document
    text: str
    rates: list[NamedRate]

    @property
    def number(self) -> str:
        return self.document.series

    @property
    def version(self) -> str:
        """Another revision, or a corrected reading of this one, has another."""
        about = f"{self.document.schedule_id} {self.document.number} {self.text}"
        return hashlib.sha256(about.encode()).hexdigest()[:8]


def base_leaves(case: RateCase) -> list[BaseLeaf]:
    """Each is the revision that would be in force when the first rate year begins. In book order."""
    first = case.days[0]
    chosen = case.schedule.documents.filter(kind=Document.Kind.REVISION, series__in=case.leaves)
    in_force = defaultdict(list)
    for document in chosen.in_book_order().in_force_on(first):
        in_force[document.series].append(document)
    problems = [
        f"No revision of Leaf {leaf} is in force on {long_date(first)}."
        for leaf in case.leaves
        if leaf not in in_force
    ]
    bases = []
    for leaf, (document, *rivals) in in_force.items():
        text = markup_of(document)
        rates = figures_of(text)
        if rivals:
            numbers = listed(each.number for each in (document, *rivals))
            problems.append(f"Revisions {numbers} of Leaf {leaf} are in conflict. Record which governs.")
        elif not rates:
            problems.append(f"{document} has no dollar, cent or percent figure. Leave it out of the case.")
        elif (last := max(each.starts or first for each in rates)) > first:
            problems.append(
                f"{document} already has rates for {long_date(last)}, which is after the first rate year "
                "begins. Leave it out of the case, and revise it by hand."
            )
        bases.append(BaseLeaf(document, text, list(applying(rates, first).values())))
    refuse_any(problems)
    return bases
