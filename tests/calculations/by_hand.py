"""An annual rate, worked from the method's page with none of the product's code."""

from decimal import ROUND_HALF_UP, Decimal


def rounded(value, places=2):
    return value.quantize(Decimal(10) ** -places, ROUND_HALF_UP)


def annual_rate(*, opening, variances, collected, percents, expected, gap_percents, quantity, places):
    """Interest is on the average balance, compounded. `expected` is what is collected in each gap month."""

    def rolled(balance, movements, percents):
        for movement, percent in zip(movements, percents, strict=True):
            balance += movement + rounded((balance + Decimal(movement) / 2) * Decimal(percent) / 1200)
        return balance

    current = rolled(Decimal(0), variances, percents)
    prior = rolled(Decimal(opening), [-each for each in collected], percents)
    amount = rolled(current + prior, [-rounded(Decimal(each)) for each in expected], gap_percents)
    return rounded(amount / quantity, places)
