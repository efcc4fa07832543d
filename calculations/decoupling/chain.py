"""From year to year: each rate year opens with what the one before it closed with."""

from calculations.decoupling._chain import Chain
from calculations.decoupling._opening import Line

__all__ = ["Chain", "Line"]
