import pytest

from calculations.intake.names import Names
from tests.calculations.intake.files import HEADER, read, refusal, values

A = "2014-01,SC1,customer_charge,1\n2014-01,SC1,energy_charge,20\n"
B = "2014-01,SC2,customer_charge,300\n"
C = "2014-02,SC1,customer_charge,4000\n"
LAYOUTS = [
    (A + B + C + "Total,,,{}\n", 4321),
    (A + B + C + ",,Grand Total:,{}\n", 4321),
    ("Total,,,{}\n" + A + B + C, 4321),
    (A + "2014-01,SC1,Total,{}\n" + B + C, 21),
    (A + B + C + ",SC 1 Total,,{}\n", 4021),
    (A + B + "Total for Jan-14,,,{}\n" + C, 321),
    (A + "Subtotal,,,21\n" + B + "Subtotal,,,{}\n" + C + "Total,,,4321\n", 300),
    (A + "Subtotal,,,21\n" + B + "Subtotal,,,300\nSubtotal,,,321\n" + C + "Total,,,{}\n", 4321),
    ("Subtotal,,,{}\n" + A + "Subtotal,,,4300\n" + B + C, 21),
]


@pytest.mark.parametrize(("rows", "total"), LAYOUTS)
def test_a_total_row_is_never_added(rows, total):
    assert values(HEADER + rows.format(total)) == [1, 20, 300, 4000]


@pytest.mark.parametrize(("rows", "total"), LAYOUTS)
@pytest.mark.parametrize("wrong", ["9.99", "0.00"])
def test_a_total_that_differs_from_its_rows_is_refused(rows, total, wrong):
    assert refusal(HEADER + rows.format(wrong)).endswith(
        f"(total) is {wrong}, but its rows add up to {total:,}.00."
    )


def test_a_total_of_bills_labelled_in_another_column_is_not_added():
    bills = "2014-01,SC1,customer_charge,1,A7\n" * 600
    table = "month,class,component,amount,account\n" + (bills + "2014-01,SC1,customer_charge,600,TOTAL\n") * 2
    assert values(table) == [1200]


def test_a_figure_with_no_label_is_a_total_only_if_it_equals_the_rows_above():
    assert values(HEADER + A + "2014-01,SC1,,21\n" + B + C + ",,,4321\n") == [1, 20, 300, 4000]
    assert "cell A4 (month) is empty, and the row is not the total" in refusal(HEADER + A + ",,,22\n")
    assert "cell C4 (charge type) is empty" in refusal(HEADER + A + "2014-01,SC1,,5\n")
    assert "cell A3 (month) is empty" in refusal(HEADER + B + ",,,300\n")


def test_a_total_that_rounding_would_explain_is_a_warning():
    rows = HEADER + "2014-01,SC1,customer_charge,5000.10\n2014-01,SC2,customer_charge,7000.20\n"
    (warning,) = read(rows + "Total,,,12000.31\n").warnings
    assert "is 12,000.31, but its rows add up to 12,000.30" in warning
    assert "is 12,000.33, but" in refusal(rows + "Total,,,12000.33\n")


def test_a_known_name_is_not_a_total():
    names = Names({"component": ("total_delivery",)})
    assert values(HEADER + "2014-01,SC1,Total Delivery,5\n", names=names) == [5]


def test_total_columns_are_checked_against_their_months():
    table = "class,Jan-14,Feb-14,Subtotal,Mar-14,Subtotal,Total\nSC1,1,2,3,4,4,{}\n"
    assert values(table.format(7), "targets") == [1, 2, 4]
    assert refusal(table.format(8), "targets").endswith("G2 (total) is 8.00, but its months add up to 7.00.")
