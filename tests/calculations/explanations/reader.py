"""Follows an explanation's words with its parts, as an auditor would, and says where they lead elsewhere."""

import re
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from unittest import mock

from calculations.explanations.figure import Figures

CENT = ", rounded to the cent"
PLACES = r", rounded to (\d+) decimals"
TAX = "(, net of income tax)?"
NOT_ADDING = r"\b(times|divided|multiplied|half|twice|rounded|smaller|larger|over the \D+$)"
FILLERS = {"the", "what", "that", "each", "and", "this", "are"}


def all_figures(method, case, result):
    """A method explains one key at a time, so this asks for none and keeps the set that was searched."""
    searched = []

    def missing(figures, key):
        searched.append(figures)
        raise KeyError(key)

    with mock.patch.object(Figures, "__missing__", missing, create=True):
        try:
            method.explain(case, result, "no such figure")
        except LookupError:
            return searched[-1]
    raise AssertionError("An unknown key was explained.")


def objections(figure, figures):
    for part in figure.parts:
        if part.key and figures[part.key].value != part.value:
            yield f"{part.label} leads to another figure."
    if figure.is_sum or not figure.parts:
        value = sum(signed(figure))
        yield from _objections_to_a_sum(figure)
    else:
        found = [(match, rule) for words, rule in READINGS if (match := re.fullmatch(words, figure.formula))]
        if len(found) != 1:
            yield "Its words have no reading here. Add one that follows them to the letter."
            return
        [(match, rule)] = found
        numbers = (int(each) if each and each.isdigit() else each for each in match.groups())
        value = rule(figure, figures, *numbers)
    if value != figure.value:
        yield f"Its words and parts give {value}, and it shows {figure.value}."


def signed(figure):
    return [-part.value if part.subtracted else part.value for part in figure.parts]


def _objections_to_a_sum(figure):
    """Each part is taken away if, and only if, the words that name it follow "less"."""
    sentence = figure.formula.split(". ")[0].lower().removesuffix(".")
    if re.search(NOT_ADDING, sentence.replace("half the month's movement", "movement")):
        yield "Its parts are added, and its words say otherwise."
    pieces = ["plus", *re.split(r"\b(less|minus|plus|with)\b", sentence)]
    if len(pieces) == 2 and "sum" not in sentence.split():
        return  # it says what the figure is, and leaves the signs to its parts
    clauses = {text: word in ("less", "minus") for word, text in zip(pieces[::2], pieces[1::2], strict=True)}
    naming = [_naming(part, clauses) for part in figure.parts]
    # A part with a name of the user's own belongs to words that name no other.
    spare = set(clauses).difference(*naming) or clauses
    for part, texts in zip(figure.parts, naming, strict=True):
        if part.subtracted not in {clauses[text] for text in texts or spare}:
            done = "taken away" if part.subtracted else "added"
            yield f"{part.label} is {done}, and its words say otherwise."


def _naming(part, clauses):
    shared = {text: len(_stems(part.label.partition(":")[0]) & _stems(text)) for text in clauses}
    return {text for text, count in shared.items() if count and count == max(shared.values())}


def _stems(text):
    return {word[:6] for word in re.findall(r"[a-z]{2,}", text.lower()) if word not in FILLERS}


def half_up(value, places=2):
    return value.quantize(Decimal(10) ** -places, ROUND_HALF_UP)


def _of_parts(rule):
    """`rule` takes what the words captured, and then each part with its sign."""
    return lambda figure, figures, *captured: rule(*captured, *signed(figure))


def _after_tax(words, percent):
    return (1 - percent[0] / 100 if percent else 1) if bool(words) == bool(percent) else 0


def _interest_as_assumed(figure, figures):
    opening, owed, recovered, percent = signed(figure)
    kind, balance, tax = re.match(
        r"(Compound|Simple) interest accrues monthly on the (average|opening) balance, "
        r"at a twelfth of the deposit rate(?:, net of ([\d.]+)% income tax)?\.",
        figure.assumption,
    ).groups()
    base = opening + (owed + recovered) / 2 if balance == "average" else opening
    if kind == "Simple":
        base -= sum(
            each.value for key, each in figures.items() if key.endswith("/interest") and key < figure.key
        )
    return half_up(base * percent * (100 - Decimal(tax or 0)) / 120_000)


def _share(figure, figures):
    deferred, *additional = signed(figure)
    own = max(additional[int(figure.key.partition("/")[0])], 0)
    exact = deferred * own / sum(max(each, 0) for each in additional) if deferred else 0
    return figure.value if abs(figure.value - exact) < Decimal("0.01") else exact  # the odd cent goes to one


_PRODUCT = _of_parts(lambda one, other: half_up(one * other))
# The whole of each formula that is no sum, with the arithmetic that it describes.
READINGS = [
    (rf"{words}\.", rule)
    for words, rule in {
        f"The filed rate times the forecast{CENT}": _PRODUCT,
        f"Target per customer times customers{CENT}": _PRODUCT,
        f"The month's (?:actual |forecast )?sales times the unit charge{CENT}": _PRODUCT,
        f"The quantity times the rate{CENT}": _PRODUCT,
        "Withdrawals times the unit cost, which has storage services in it and no carrying charges": _PRODUCT,
        "Deliveries to other departments times the interdepartmental rate": _PRODUCT,
        "A month's interest on the balance, rounded to the cent": _interest_as_assumed,
        "Its share, in proportion to the additional revenue of the groups that have any": _share,
    }.items()
] + [
    (rf"{words}\.", _of_parts(rule))
    for words, rule in {
        r"The month's movement, divided by (\d+)": lambda by, *movement: sum(movement) / by,
        rf"Interest base times the (?:deposit|interest) rate, divided by (\d+){TAX}{CENT}": (
            lambda by, net, base, percent, *tax: half_up(base * percent * _after_tax(net, tax) / 100 / by)
        ),
        r"Half the balance times the first recovery month's (?:deposit|interest) rate, "
        rf"divided by (\d+){TAX}, "
        f"times the months of recovery{CENT}": lambda by, net, left, percent, months, *tax: half_up(
            left * percent * _after_tax(net, tax) * months / 200 / by
        ),
        f"The sum of the targets per customer times the average number of customers{CENT}": (
            lambda *pairs: half_up(sum(pairs[::2]) * sum(pairs[1::2]) / len(pairs[1::2]))
        ),
        rf"The customer's yearly forecast, divided by (\d+){CENT}": lambda by, yearly: half_up(yearly / by),
        "The amount divided by the forecast(, in percent)?, rounded half away from zero": (
            lambda percent, amount, quantity, places: half_up(
                amount * (100 if percent else 1) / quantity, places
            )
        ),
        f"The filed percent times the forecast{CENT}": lambda percent, charges: half_up(
            percent * charges / 100
        ),
        f"The current account's figure times the percent that an interim recovers{CENT}": (
            lambda *parts: half_up(sum(parts[:-1]) * parts[-1] / 100)
        ),
        "The cap's percent of the target so far, times the months of recovery, divided by the months billed"
        f"{CENT}": lambda percent, target, months, billed: half_up(
            percent * abs(target) * months / billed / 100
        ),
        r"The part of the amount that is beyond the cap, either way\. It stays in the ledger": (
            lambda amount, cap: max(abs(amount) - cap, Decimal(0)).copy_sign(amount)
        ),
        "The group's rounded rate times the factor, rounded half away from zero": (
            lambda rate, factor, places: half_up(rate * factor, places)
        ),
        f"The change in the percent billed, times typical charges{CENT}": (
            lambda after, before, charges: half_up((after + before) * charges / 100)
        ),
        f"The change in the rate billed, times typical usage{CENT}": (
            lambda after, before, usage: half_up((after + before) * usage)
        ),
        r"The amount, over (\d+) months of revenue at the average of the (\d+) that were billed": (
            lambda months, billed, amount, revenue: half_up(100 * amount / (months * revenue / billed))
        ),
        "The original's yield is under that percent of the base, so the modification is cancelled": (
            lambda original, base, percent: 0 if abs(original) < base * percent / 100 else None
        ),
        "The smaller of these two, where both are positive": lambda one, other: max(min(one, other), 0),
        "The savings less the customers' rounded share are added back": (
            lambda savings, percent: savings - half_up(savings * percent / 100)
        ),
        f"The customers' share of the savings{CENT}, reduces the cost": (
            lambda savings, percent: -half_up(savings * percent / 100)
        ),
        "Ten times the dekatherms delivered, less those to transportation customers and other departments": (
            lambda *dekatherms: 10 * sum(dekatherms)
        ),
        f"The total cost over the therms{PLACES}": lambda places, cost, therms: half_up(
            cost / therms, places
        ),
        f"The rounded average cost times the factor of adjustment{PLACES}": (
            lambda places, cost, factor: half_up(cost * factor, places)
        ),
        f"The month's (?:actual|forecast) sales times the unit charge, "
        f"for its share of the month's days{CENT}": (
            lambda sales, charge, days, whole: half_up(sales * charge * days / whole)
        ),
        f"The month's forecast, for the share of its days on which the rate applies{PLACES}": (
            lambda places, forecast, days, whole: half_up(forecast * days / whole, places)
        ),
        f"The average cost times the right factor{PLACES}, plus the other charges and credits": (
            lambda places, cost, factor, additions: half_up(cost * factor, places) + additions
        ),
        "The right charge less the filed one, times the therms billed, for the statement's share of the "
        f"month's days{CENT}": lambda right, filed, therms, days, whole: half_up(
            (right + filed) * therms * days / whole
        ),
        f"A twelfth of the yearly rate, on the opening balance and half the difference{CENT}": (
            lambda *parts: half_up((sum(parts[:-2]) + parts[-2] / 2) * parts[-1] / 1200)
        ),
        f"The amount times the months of recovery, divided by the months of its spread{CENT}": (
            lambda *parts: half_up(sum(parts[:-2]) * parts[-2] / parts[-1])
        ),
        "The sum times the group's percent, divided by all the percents, rounded down to the cent, "
        "plus any odd cent": lambda whole, own, every, odd: (
            (whole * own / every).quantize(Decimal("0.01"), ROUND_DOWN)
            + min(abs(odd), Decimal("0.01")).copy_sign(whole)
        ),
        f"What is owed times the cap, divided by the size of what all groups owe{CENT}": (
            lambda owed, cap, whole: half_up(owed * cap / abs(whole))
        ),
        "Nothing, since the size of what all groups owe is not above the threshold": (
            lambda whole, threshold: 0 if abs(whole) <= threshold else None
        ),
        f"The amount over the forecast(, in percent)?{PLACES}": (
            lambda percent, places, amount, forecast: half_up(
                amount * (100 if percent else 1) / forecast, places
            )
        ),
    }.items()
]
