from calculations.engine.cost_recovery import Terms


def expected_title(terms: Terms) -> str:
    """The name of `Result.expected`, on the page and the statement alike."""
    if terms.corrects:
        return "Billed before this correction takes effect"
    return "Still to be billed under earlier statements"
