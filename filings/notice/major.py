from decimal import Decimal

MAJOR_DOLLARS = Decimal(300_000)
MAJOR_SHARE = Decimal("0.025")


def is_major_change(increase: Decimal, annual_revenue: Decimal) -> bool:
    """Public Service Law 66(12)(c): more than the greater of $300,000 and 2.5% of revenue."""
    return increase > max(MAJOR_DOLLARS, annual_revenue * MAJOR_SHARE)
