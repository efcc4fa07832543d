from filings.tariff.models.annotations import Citation, Doubt, Note, Overlap, Ruling
from filings.tariff.models.documents import (
    HIGHEST_NUMBER,
    IMPORTED,
    Document,
    DocumentQuerySet,
    StatementRate,
    case_number,
    covering,
    leaf_number,
)
from filings.tariff.models.schedules import Company, Schedule

__all__ = [
    "HIGHEST_NUMBER",
    "IMPORTED",
    "Citation",
    "Company",
    "Document",
    "DocumentQuerySet",
    "Doubt",
    "Note",
    "Overlap",
    "Ruling",
    "Schedule",
    "StatementRate",
    "case_number",
    "covering",
    "leaf_number",
]
