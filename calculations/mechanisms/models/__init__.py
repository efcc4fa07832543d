from calculations.mechanisms.models.adjustments import (
    Migration,
    MigrationSales,
    ModificationTest,
    TypedAdjustment,
)
from calculations.mechanisms.models.mechanism import Mechanism, RateYear
from calculations.mechanisms.models.terms import Duty, Terms, TermsGroup

__all__ = [
    "Duty",
    "Mechanism",
    "Migration",
    "MigrationSales",
    "ModificationTest",
    "RateYear",
    "Terms",
    "TermsGroup",
    "TypedAdjustment",
]
