"""Nothing that could change a figure is passed over in silence."""

import pytest

from tests.calculations.intake.files import CLEAN, HEADER, read, refusal, values, workbook

KEY = "2014-01,SC1,energy_charge"


def marked(heading, *rows):
    return f"month,class,component,amount,{heading}\n" + "".join(f"{KEY},{row}\n" for row in rows)


def year(*months):
    return HEADER + "".join(
        f"{month},SC{number},energy_charge,5\n" for month in months for number in range(8)
    )


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (
            marked("status", "100,Billed", "3,Unbilled"),
            '"Unbilled". They were counted as they stand, for 3.00',
        ),
        (marked("status", *["1,Billed"] * 700, "3,Accrual"), '"Accrual"'),
        (marked("type", "100,Bill", "3,Reversal"), '"Reversal"'),
        (marked("posting", "100,C", "3,D"), "were added together"),
        (marked("service", "100,Electric", "30,Gas"), "were added together"),
        (marked("multiplier", "100,1000"), 'marks some rows "1000"'),
        ("Credits are shown as positive\n" + CLEAN, "read as they stand"),
        ("Cumulative revenue\n" + CLEAN, "read as they stand"),
        (f"{CLEAN}Less: refunds\n{KEY},5\n", 'Row 4 says "Less: refunds"'),
        ("Class,Component,Jan-14A,Feb-14F\nSC1,energy_charge,1,2\n", 'February 2014 are marked "forecast"'),
        (marked("scenario", "100,Budget"), '"Budget"'),
        (marked("version", "100,1", "101,2"), "were added together"),
        (
            marked("area", "60,East", "40,West", "100,New York"),
            '"New York" in column "area" look like a total',
        ),
        (marked("area", "60,East", "40,West", "101,All areas"), '"All areas"'),
        (
            marked("area", "60,East 1", "40,East 2", "100,East Total", "9,West", "9,West Total"),
            '"East Total"',
        ),
        (marked("Corrected amount", "100,90"), '"Corrected amount", and was not read'),
        ("Class,Component,Jan-14,Feb-14 (est.)\nSC1,energy_charge,1,2\n", "February 2014 are marked"),
        (
            ",,Actual,Forecast\nClass,Component,Jan-14,Feb-14\nSC1,energy_charge,1,2\n",
            "February 2014 are marked",
        ),
        (
            "Class,Component,Jan-14,Feb-14\n,,Actual,Budget\nSC1,energy_charge,1,2\n",
            "February 2014 are marked",
        ),
        ("Class,Component,Jan-14,Feb-14*\nSC1,energy_charge,1,2\n* Preliminary\n", '"* Preliminary"'),
        ("Class,Component,Jan-14,Feb-14,True-up\nSC1,energy_charge,1,2,3\n", '"True-up"'),
        (
            "Class,Component,Jan-14,Feb-14,Mar-14,Apr-14\nSC1,energy_charge,1,,3,4\nSC2,energy_charge,1,2,3,4",
            "D2",
        ),
        (CLEAN + "Prior year\n" + CLEAN, 'Row 4 says "Prior year"'),
        ("Budgeted revenue\n" + CLEAN, "The title says"),
        (CLEAN + "3 rows selected.\n", "but the file has 2"),
        (f"{HEADER}{KEY},-100\n", "ledger's signs"),
        (f"{HEADER}{KEY},100 CR\n", "as in a ledger"),
        ("Revenue for May 2014\nclass,component,amount\nSC1,energy_charge,5\n", "read as May 2014"),
        (year("2014-01", "2014-02") + "2041-02,SC1,energy_charge,5\n", "February 2041"),
        (year(*(f"2014-{n:02}" for n in range(1, 13))) + "2013-12,SC1,energy_charge,5\n", "December 2013"),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_what_could_change_a_figure_is_named(table, words):
    assert words in " ".join(read(table).warnings)


def test_another_currency_is_refused():
    assert "another currency" in refusal(marked("currency", "100,USD", "3,CAD"))


@pytest.mark.parametrize(
    "table",
    [
        marked("area", "60,East", "41,West"),
        marked("plan", "60,Budget Billing", "41,Standard"),
        marked("customer", "60,Total Fitness", *(f"90,A{number}" for number in range(60))),
        marked("currency", "60,USD"),
        marked("type", "100,Bill", "-3,Reversal"),
        "Actual revenue, excluding unbilled\n" + CLEAN + "Excludes unbilled revenue.\n",
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_good_data_gives_no_warning(table):
    assert read(table).warnings == ()


def test_actuals_and_a_budget_are_not_added_together():
    assert 'both "ACTUAL" and "PLAN" rows' in refusal(marked("type", *["1,ACTUAL"] * 600, "3,PLAN"))


@pytest.mark.parametrize("label", ["Total Company", "Company Total", "Total - All Divisions", "Result"])
def test_a_total_in_a_column_of_divisions_is_checked_and_not_added(label):
    assert values(marked("division", "60,East", "40,West", f"100,{label}")) == [100]
    assert "its rows add up to 100.00" in refusal(marked("division", "60,East", "40,West", f"90,{label}"))


def test_a_star_in_the_margin_marks_a_total():
    assert values(f",{HEADER},{KEY},60\n,{KEY},40\n*,{KEY},100\n**,,,,100\n") == [100]


def test_a_rate_that_may_be_a_fraction_is_a_warning_unless_it_has_its_sign():
    assert "fractions" in read("effective,percent\n2014-01-01,0.035\n", "interest").warnings[0]
    assert not read("effective,percent\n2014-01-01,0.05%\n", "interest").warnings


def test_a_figure_that_lost_digits_to_an_exponent_is_refused():
    assert "scientific notation" in refusal(f"{HEADER}{KEY},1.23457E+06\n")
    assert values(f"{HEADER}{KEY},1.234567E+06\n") == [1234567]


@pytest.mark.parametrize("title", ["Thous. of dollars", "(hundreds)", "10^3 $", "($ 1000)", "Mill. dollars"])
def test_rarer_spellings_of_a_scale_are_refused(title):
    assert "Give them in full" in refusal(f"Revenue {title}\n{CLEAN}")


def test_a_footnote_is_not_taken_for_a_label_that_is_given_once():
    rows = HEADER + "2014-01,SC1,energy_charge,5\n,SC2,energy_charge,6\n"
    assert values(rows) == [5, 6]
    assert "in thousands" in refusal(rows + "Dollars in thousands\n")


@pytest.mark.parametrize(
    ("table", "text", "words"),
    [
        ("billed", marked("Adjustment", "100,-5"), '"Adjustment", and was not read'),
        ("interest", "Year,Rate\n12/31/2013,4%\n12/31/2014,3%\n", "the day on which it began"),
        (
            "targets",
            "Year,Month,Class,Target\n2013,Dec,SC1,1\n,Jan,SC1,2\n",
            "January 2013 comes straight after",
        ),
        ("targets", "Targets, year to date\nClass,Jan-14,Feb-14,Mar-14\nSC1,5,11,15\n", "running totals"),
        ("forecast", "Revenue forecast\nClass,Jan-14,Feb-14\nSC1,5,6\n", "read as quantities"),
    ],
)
def test_figures_that_may_mean_something_else_are_warned_of(table, text, words):
    assert words in " ".join(read(text, table).warnings)


def test_a_title_to_date_over_each_months_own_figures_is_no_warning():
    assert not read("Targets, year to date\nClass,Jan-14,Feb-14,Mar-14\nSC1,5,6,4\n", "targets").warnings


@pytest.mark.parametrize(
    ("code", "warns"),
    [
        *((code, True) for code in ('#,##0" MWh"', '$#,##0"K"', ";;;", "(#,##0);#,##0")),
        *(
            (code, False)
            for code in ('_($* #,##0_);_($* (#,##0);_($* "-"_);_(@_)', '0" kWh"', "0;(0);", "0.0,")
        ),
    ],
)
def test_a_number_format_that_disguises_a_figure_is_warned_of(code, warns):
    content = workbook(Sheet=[["month", "class", "quantity"], ["2014-01", "SC1", 5]], formats={"C2": code})
    assert values(content, "forecast") == [5]
    assert bool(read(content, "forecast").warnings) == warns


def test_a_cover_sheets_scale_is_warned_of():
    rows = [["month", "class", "target"], ["2014-01", "SC1", 5]]
    content = workbook(Cover=[["All amounts are in thousands"]], Targets=rows)
    assert 'The sheet "Cover" says "in thousands"' in read(content, "targets").warnings[0]


@pytest.mark.parametrize(
    "mark",
    [
        '<span style="vertical-align: super">1</span>',
        '<font class="font5">1</font>',
        '<span style="display:none"><b>9</b></span>',
        "<s>90</s>",
    ],
)
def test_raised_hidden_and_struck_digits_of_a_web_page_stay_out_of_the_figure(mark):
    page = (
        "<html><style>.font5 {vertical-align:super}</style><table><tr><th>month<th>class<th>target"
        f"<tr><td>2014-01<td>SC1<td>100{mark}</table>"
    )
    assert values(page, "targets") == [100]
