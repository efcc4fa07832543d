"""Units, scales and signs, wherever a file states them."""

from dataclasses import replace
from decimal import Decimal

import pytest

from calculations.intake.gas_tables import PURCHASES
from calculations.intake.names import Names
from tests.calculations.intake.files import (
    CLEAN,
    CLEAN_FIGURES,
    HEADER,
    NAMES,
    figures,
    read,
    refusal,
    values,
    workbook,
)

ELECTRIC = replace(NAMES, units={"SC1": "kWh", "SC2": "kW"})
GAS = replace(NAMES, units={"SC1": "therm", "SC2": "therm"})
ROWS = "2014-01,SC1,1.5\n2014-01,SC2,20\n"
FORECAST = "month,class,quantity\n" + ROWS
SCALES = (
    "($000)|$000s|$'000|(000's)|000s omitted|in 000s|($ 000)|(000)|USD '000|Thousands of Dollars|$ thousands|"
    "thousand dollars|($K)|$k|K$|kUSD|TUSD|USD k|(K)|$M|M$|$MM|MM$|($ mil)|$ million|$mn|USD m|"
    "in millions|$bn|"
    "(x 1,000)|x1000|($1,000)|$1,000s|in 1000s|$ in thous.|in cents|(000,000)|$ in 000"
)


@pytest.mark.parametrize("scale", SCALES.split("|"))
def test_a_scale_is_refused_in_any_spelling_and_place(scale):
    places = (
        f'"Revenue {scale}"\n{CLEAN}',
        f'{CLEAN}"Note: {scale}"\n',
        CLEAN.replace("amount", f'"Amount {scale}"'),
    )
    for table in places:
        assert "Give them in full" in refusal(table)


@pytest.mark.parametrize(
    "title",
    [
        "Thousand Islands district",
        "Trigger: $4.38 million",
        "Accounts over $1,000 each",
        "Company code 1000, run 10:14:00.000",
        "Includes a $250,000 rebill",
        "Prepared by M. Smith in May",
        "Dollars and cents",
        "Revenue and kWh by class",
        "SC 3: 100 kW minimum",
        "Schedule (B)",
    ],
)
def test_other_words_in_a_title_or_a_note_are_no_scale_or_unit(title):
    for table in (f'"{title}"\n{CLEAN}', f'{CLEAN}"{title}"\n'):
        assert (figures(table), read(table).warnings) == (CLEAN_FIGURES, ())


def test_a_scale_in_a_sheets_name_or_a_row_of_units_is_refused():
    assert "the sheet's name says" in refusal(
        workbook(**{"Rev $000": [line.split(",") for line in CLEAN.split()]})
    )
    assert "thousands" in refusal(CLEAN.replace("amount\n", "amount\n,,,$000\n"))
    assert "thousands" in refusal("Class,Jan-14,Feb-14\n,$000,$000\nSC1,1,2\n", "targets")
    assert "in full" in refusal("month,class,quantity,unit\n2014-01,SC1,5,000 kWh\n", "forecast", ELECTRIC)


def test_figures_that_are_only_shown_in_thousands_are_read_in_full():
    rows = [["In thousands"], ["month", "class", "target"], ["2014-01", "SC1", 1234567.89]]
    assert values(workbook(Data=rows, formats={"C3": "#,##0,"}), "targets") == [Decimal("1234567.89")]
    assert "thousands" in refusal(workbook(Data=rows, formats={"C3": "#,##0"}), "targets")


@pytest.mark.parametrize(
    ("table", "names", "expected"),
    [
        ("Forecast (MWh; kW for demand)\n" + FORECAST, ELECTRIC, [1500, 20]),
        ("2014 GWh and MW\n" + FORECAST, ELECTRIC, [1_500_000, 20_000]),
        ("month,class,quantity,UOM\n2014-01,SC1,1.5,MWH\n2014-01,SC2,20,kW\n", ELECTRIC, [1500, 20]),
        ("Class,,Jan-14,Feb-14\nSC1,MWh,1,2\nSC2,kW,3,4\n", ELECTRIC, [1000, 2000, 3, 4]),
        ("Month,SC1 (MWh),SC2 (kW)\n2014-01,1.5,20\n", ELECTRIC, [1500, 20]),
        ("Month,SC 1 MWh,SC 2 kW\n2014-01,1.5,20\n", ELECTRIC, [1500, 20]),
        ("Rate Year 2 Dth\n" + FORECAST, GAS, [15, 200]),
        ("Converted from Dth\n" + FORECAST, GAS, [Decimal("1.5"), 20]),
        ("month,class,Mcf\n" + ROWS, replace(GAS, units={"SC1": "Ccf", "SC2": "Mcf"}), [15, 20]),
        ("Month,SC1,SC2\n,MWh,MW\n2014-01,1.5,20\n", ELECTRIC, [1500, 20_000]),
        ("month,class,Dekatherms\n" + ROWS, GAS, [15, 200]),
        ("month,class,Forecast in MMBtu\n" + ROWS, GAS, [15, 200]),
        ("month,class,quantity\n,,(Dth)\n" + ROWS, GAS, [15, 200]),
        ("Class (Dth),Jan-14,Feb-14\nSC1,1,2\n", GAS, [10, 20]),
        ("Class,Jan-14,Feb-14,MDth\nSC1,1,2\n", GAS, [10_000, 20_000]),
        (FORECAST + "All volumes are in Dth.\n", GAS, [15, 200]),
        (FORECAST + "Includes 500 Dth for a new plant.\n", GAS, [Decimal("1.5"), 20]),
        ("Forecast in therms\n" + FORECAST, GAS, [Decimal("1.5"), 20]),
        ("Forecast in Dth\n" + FORECAST, Names(), [15, 200]),
    ],
)
def test_a_unit_is_converted_where_that_is_exact(table, names, expected):
    assert values(table, "forecast", names) == expected


@pytest.mark.parametrize(
    ("table", "names", "cause"),
    [
        ("Forecast (Ccf)\n" + FORECAST, GAS, "in Ccf, but the rate for SC1 is per therm. Convert them"),
        ("month,class,Quantity (Mcf)\n" + ROWS, GAS, "heat content"),
        ("Forecast (therms)\n" + FORECAST, ELECTRIC, "in therms, but the rate for SC1 is per kWh"),
        (
            "month,class,quantity,unit\n2014-01,SC2,5,kWh\n",
            ELECTRIC,
            "in kWh, but the rate for SC2 is per kW",
        ),
        ("month,class,quantity,unit\n2014-01,SC1,5,lamps\n", ELECTRIC, 'the unit is "lamps"'),
        ("month,class,quantity,unit\n2014-01,SC1,5,MWh\n2014-02,SC1,5,\n", ELECTRIC, "the unit is empty"),
        ("In MWh\nmonth,class,Quantity (kWh)\n" + ROWS, ELECTRIC, "both MWh and kWh"),
        ("month,class,Forecast ($)\n" + ROWS, ELECTRIC, "holds dollars"),
    ],
)
def test_a_unit_that_does_not_fit_the_class_is_refused(table, names, cause):
    assert cause in refusal(table, "forecast", names)


def test_a_title_that_names_one_unit_is_a_warning_for_the_classes_in_another():
    table = read("Forecast, MWh\n" + FORECAST, "forecast", ELECTRIC)
    assert [each.value for each in table.entries()] == [1500, 20]
    assert "says MWh, but the rate for SC2 is per kW" in table.warnings[0]


@pytest.mark.parametrize(
    "table",
    [
        FORECAST + "The load group works with MWh throughout.\n",
        "month,class,quantity,memo\n2014-01,SC1,1.5,this is MWh\n2014-01,SC2,20,checked\n",
        FORECAST.replace("SC1", "Homes (MWh)"),
    ],
)
def test_a_unit_that_is_only_mentioned_is_a_warning(table):
    found = read(table, "forecast", replace(ELECTRIC, aliases={"class": {"Homes (MWh)": "SC1"}}))
    assert found.entries()[0].value == Decimal("1.5")
    assert "MWh" in found.warnings[0]


def test_bills_in_different_units_add_up():
    table = "month,class,quantity,unit\n" + "2014-01,SC1,1,MWh\n2014-01,SC1,1,kWh\n" * 200
    assert [(each.value, each.origin.rows) for each in read(table, "sales", ELECTRIC).entries()] == [
        (200_200, 400)
    ]


@pytest.mark.parametrize(
    "table",
    [
        "Class,Unit,Jan-14,Feb-14\nSC1,kWh,1,2\n",
        "Sales (kWh)\nClass,Jan-14,Feb-14\nSC1,1,2\n",
        "Class,Jan-14,Feb-14\n,kWh,kWh\nSC1,1,2\n",
        "month,class,Target (kWh)\n2014-01,SC1,5\n",
    ],
)
def test_quantities_are_not_taken_for_dollars(table):
    assert "in kWh, but this table is in dollars" in refusal(table, "targets")


def test_the_unit_of_another_column_is_not_the_amounts():
    assert values("month,class,component,usage,unit,amount\n2014-01,SC1,energy_charge,900,kWh,5\n") == [5]


def test_purchases_and_their_prices_are_each_turned_into_dekatherms():
    def purchase(headings):
        (row,) = read(f"supplier,charge,{headings}\nA,commodity,1005,0.35\n", PURCHASES).rows
        return row["quantity"], row["rate"]

    assert purchase("Volume (therms),Price per therm") == (Decimal("100.5"), Decimal("3.5"))
    assert purchase("Quantity (MMBtu),Rate ($/MMBtu)") == (1005, Decimal("0.35"))
    titled = read("Gas Supply Charge per therm\nsupplier,charge,quantity,rate\nA,b,1,2\n", PURCHASES)
    assert (titled.rows[0]["rate"], "No figure was converted" in titled.warnings[0]) == (2, True)
    assert "the price has no unit" in refusal("supplier,charge,Quantity (therms),rate\nA,b,1,2\n", PURCHASES)
    assert "the price has no unit" in refusal(
        "supplier,charge,quantity,unit,rate\nA,b,1,therm,2\n", PURCHASES
    )
    assert "cents" in refusal("supplier,charge,quantity,Rate (\xa2/therm)\nA,b,1,2\n", PURCHASES)


KEY = "2014-01,SC1,energy_charge"


@pytest.mark.parametrize(
    "table",
    [
        f"month,class,component,amount,Dr/Cr\n{KEY},100,Cr\n{KEY},7,Dr\nTotal,,,93,\n",
        f"month,class,component,S/H,amount\n{KEY},H,-100\n{KEY},S,7\n",
        f"month,class,component,amount,\n{KEY},100,CREDIT\n{KEY},7,DEBIT\n",
        f"month,class,component,Debits,Credits\n{KEY},,100\n{KEY},7,\nTotal,,,7,100\n",
        f"month,class,component,Credit Amount ($),Debit Amount ($)\n{KEY},100,7\n",
        f"{HEADER}{KEY},100.00\n{KEY},7.00CR\n",
        f"{HEADER}{KEY},100 Cr\n{KEY},7 Dr\n",
        f"{HEADER}{KEY},USD 100\n{KEY},-7 USD\n",
    ],
)
def test_debits_and_credits_are_netted(table):
    assert values(table) == [93]


@pytest.mark.parametrize(
    ("table", "name", "cause"),
    [
        (f"month,class,component,amount,D/C\n{KEY},100,C\n{KEY},7,\n", "billed", "where Dr or Cr should be"),
        (f"month,class,component,amount,D/C\n{KEY},100,C\n{KEY},-7,C\n", "billed", "opposite sign"),
        (f"month,class,component,Debit,Credit\n{KEY},-7,100\n", "billed", "negative"),
        ("month,class,amount,Dr/Cr\n2014-01,SC1,5,CR\n", "rdm_billed", "either way"),
        (f"{HEADER}{KEY},-5 CR\n", "billed", "not a number"),
    ],
)
def test_a_sign_that_could_be_meant_either_way_is_refused(table, name, cause):
    assert cause in refusal(table, name)
