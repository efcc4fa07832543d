from filings.tariff.models.annotations import Citation, Doubt, Note, Ruling
from filings.tariff.models.documents import (
    HIGHEST_NUMBER,
    IMPORTED,
    Document,
    DocumentQuerySet,
    Overlap,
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
