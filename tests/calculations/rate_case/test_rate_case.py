import csv
from io import BytesIO, StringIO

import openpyxl
import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from openpyxl.styles import Font

from calculations._rate_case import services, tasks
from calculations._rate_case.models import RateCase
from filings.audit.verification import verify
from filings.jobs.models import Job
from filings.jobs.queue import finish
from filings.notice.calendar import today
from filings.refusal import Refusal
from filings.revising import drafts
from filings.tariff._rates_in_force import page_rates
from filings.tariff.models import Document
from filings.workflow import checks, drafting, transitions
from filings.workflow.models import Filing
from tests.calculations.rate_case.order import (
    DAYS,
    FIRST,
    KEY,
    PLACES,
    PRESENT,
    saved,
    sheet_of,
    started,
    upload,
)
from tests.filings.commission import imported, leaf, stored
from tests.helpers import fresh

RESIDENTIAL = """Charge                  Rate
Customer charge         $17.00
Energy, per kWh         $0.04700
Low income credit       ($5.00)
The minimum charge is $17.00 in any month."""
LATE = "Late payment charge     1.50%"
ORDER = [
    (17.5, 18, "$18.50"),
    (0.0483, 0.0497, 0.1 + 0.2 - 0.249),
    (-5.15, "(5.30)", "same"),
    (17.5, 18, 18.5),
    (0.0155, "same", "1.6%"),
]


@pytest.fixture
def case(analyst, schedule, clock):
    clock("2020-01-06")
    imported(analyst, leaf(body=RESIDENTIAL), leaf("194.10", body=LATE))
    return started(analyst, schedule, ["12", "194.10"])


def printed():
    return {
        (each.series, each.number, each.supersedes, each.effective.year): money_in(each.body)
        for each in Document.objects.drafts()
    }


def money_in(text):
    return " ".join(word for word in text.split() if "$" in word or "%" in word)


DRAFTED = {
    ("12", 1, 0, 2020): "$17.50 $0.04830 ($5.15) $17.50",
    ("12", 2, 1, 2021): "$18.00 $0.04970 ($5.30) $18.00",
    ("12", 3, 2, 2022): "$18.50 $0.05100 ($5.30) $18.50",
    ("194.10", 1, 0, 2020): "1.55%",
    ("194.10", 2, 1, 2022): "1.60%",
}


def found(filing):
    return [(each.code, each.message) for each in checks.findings(fresh(filing))]


def approved(case, analyst, manager):
    finish(services.send_for_review(by=analyst, case=case))
    digests = {part.filing_id: part.filing.open_review.digest for part in case.standing()}
    services.approve(by=manager, case=case, digests=digests)


def edit(by, document, old, new):
    document.body = document.body.replace(old, new)
    drafts.save_draft(by=by, document=document)


def test_each_year_supersedes_the_one_before_and_takes_effect_in_turn(case, analyst, manager, schedule):
    filings = upload(analyst, case, sheet_of(case, *ORDER))
    assert printed() == DRAFTED
    assert [found(each) for each in filings] == [[], [], []]
    approved(case, analyst, manager)
    finish(services.release(by=analyst, case=case))
    for number, filing in enumerate(filings):
        assert found(filing) == []
        transitions.record_filed(by=analyst, filing=filing, filed_on=today(), submission_id=f"10{number}")
    in_force = schedule.documents.filter(series="12").in_force_on
    assert [in_force(day).get().number for day in DAYS] == [1, 2, 3]
    assert verify().problems == []
    with pytest.raises(Refusal, match="has been filed"):
        upload(analyst, case, b"x", discard_drafts=True)


def test_the_manager_s_table_gives_old_new_and_percent_change(case, analyst, manager, client):
    upload(analyst, case, sheet_of(case, *ORDER))
    client.force_login(manager)
    assert "+2.9%" in client.get(case.get_absolute_url()).text
    content = client.get(reverse("rate_case_changes", args=[case.pk])).getvalue()
    rows = list(openpyxl.load_workbook(BytesIO(content)).active.values)
    assert rows[1][4:] == (17, 17.5, 0.029, 18, 0.029, 18.5, 0.028)
    assert rows[5][4:] == (0.015, 0.0155, 0.033, "Not revised", None, 0.016, 0.032)


def test_a_figure_that_the_workbook_lacks_is_not_left_behind_in_silence(analyst, schedule, clock):
    clock("2020-01-06")
    body = "Customer   $17.00   per month\nBenefits     1.25   mills per kWh\nArm             5   per month"
    imported(analyst, leaf(body=body))
    assert (
        '"1.25" in the row "Benefits" was not read as a rate.' in page_rates(stored("12", 0), DAYS[0]).doubts
    )
    case = started(analyst, schedule, ["12"])
    [(code, message)] = found(upload(analyst, case, sheet_of(case, ORDER[0]))[0])
    assert code == "case.unread"
    assert '"1.25" in the row "Benefits"' in message
    assert '"5" in the row "Arm"' in message


def test_the_years_can_be_date_columns_in_one_filing(case, analyst):
    case.layout = RateCase.Layout.COLUMNS
    services.save_case(by=analyst, case=case)
    [filing] = upload(analyst, case, sheet_of(case, *ORDER[:3], (17.5, "same", "same"), ORDER[4]))
    assert printed() == {
        ("12", 1, 0, 2020): "$17.50 $18.00 $18.50 $0.04830 $0.04970 $0.05100 ($5.15) ($5.30) ($5.30) $17.50",
        ("194.10", 1, 0, 2020): "1.55% 1.55% 1.60%",
    }
    assert found(filing) == []
    drafting.move_effective_date(by=analyst, filing=filing, effective=DAYS[0].replace(month=4))
    assert [code for code, _ in found(filing)] == ["case.date"]


def test_rows_may_be_sorted_and_columns_moved_and_the_sheet_saved_as_csv(case, analyst):
    sheet = sheet_of(case, *ORDER[:4], ("1.55%", "same", "1.6%"))
    sheet[f"{PRESENT}6"] = "1.50%"
    head, *rows = (["note", *reversed(row)] for row in sheet.values)
    text = StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows([["From the order"], [], head, *reversed(rows)])
    upload(analyst, case, text.getvalue().replace('"194.10"', "194.1").encode())
    assert printed() == DRAFTED


def put(place, value, number_format=None):
    def slip(sheet):
        sheet[place] = value
        sheet[place].number_format = number_format or sheet[place].number_format

    return slip


def keys_swapped(sheet):
    sheet[f"{KEY}2"], sheet[f"{KEY}5"] = sheet[f"{KEY}5"].value, sheet[f"{KEY}2"].value


SLIPS = [
    (put("H2", 17.51234), "H2 .* is 17.51234, and the leaf prints 2 decimals"),
    (put("H2", "17,50"), 'H2 .* is "17,50", which is not a figure'),
    (put("H3", "0,048"), "not a figure"),
    (put("H2", "$1,1455.10"), "not a figure"),
    (put("H2", "17.50 or 18"), "not a figure"),
    (put("H2", "-"), "not a figure"),
    (put("H2", DAYS[0], "d-mmm"), "not a figure"),
    (put("H2", "=G2*1.03"), "formula with no stored value"),
    (put("H2", "#REF!"), "error #REF!"),
    (put("H2", 0.03, "0%"), '"3%", and this rate is in dollars'),
    (put("H3", "4.83¢"), "is in dollars"),
    (put("H6", 1.55, "General"), "no percent sign"),
    (put("F2", "two"), "whole number"),
    (put("G2", 17.5), 'its Present rate is "17.5"'),
    (keys_swapped, "only some columns sorted"),
    (lambda sheet: setattr(sheet["H2"], "font", Font(strike=True)), "struck-out"),
    (lambda sheet: sheet.delete_rows(3), 'Leaf 12 lacks the row for "Energy, per kWh, Rate"'),
    (lambda sheet: sheet.delete_rows(6), "Leaf 194.10 has no rows"),
    (lambda sheet: sheet.append([cell.value for cell in sheet[2]]), "row 7: it has the same key as row 2"),
    (put("H9", 3), "row 9: it has no key"),
    (lambda sheet: sheet.delete_cols(9), 'no column headed "Effective March 1, 2021"'),
    (put("L1", "Effective March 1, 2020"), "more than one column"),
    (put("L1", "Effective March 1, 2023"), "not one of this case's rate years"),
    (lambda sheet: sheet.parent.copy_worksheet(sheet), "each hold the rates"),
    (lambda sheet: sheet.delete_rows(1), "no sheet has the headings"),
    (lambda sheet: [put(f"J{n}", None)(sheet) for n in range(2, 7)], "No rate changes on March 1, 2022"),
]


def test_a_slip_in_the_workbook_is_named_and_nothing_is_stored(case, analyst):
    for slip, cause in SLIPS:
        sheet = sheet_of(case, *ORDER)
        slip(sheet)
        with pytest.raises(Refusal, match=cause):
            upload(analyst, case, sheet)
        assert not Document.objects.drafts().exists()
        assert not Filing.objects.exists()


def test_more_decimals_print_when_they_are_asked_for(case, analyst):
    sheet = sheet_of(case, *ORDER)
    sheet[f"{PLACES}3"], sheet[f"{FIRST}3"] = 6, 0.048305
    upload(analyst, case, sheet)
    assert "$0.048305" in stored("12", 1).body
    assert "$0.049700" in stored("12", 2).body


def test_a_leaf_revised_since_the_export_stops_the_upload(case, analyst):
    sheet = sheet_of(case, *ORDER)
    imported(analyst, leaf("12", 1, 0, "02/01/2020", RESIDENTIAL + "\nA new rule."))
    with pytest.raises(Refusal, match="Leaf 12 has been revised") as refusal:
        upload(analyst, case, sheet)
    assert len(refusal.value.problems) == 1
    upload(analyst, case, sheet_of(case, *ORDER))
    assert (stored("12", 2).supersedes, stored("12", 2).body[-11:]) == (1, "A new rule.")


def test_checks_find_an_outlier_a_cell_left_behind_and_an_unchanged_leaf(case, analyst):
    rows = [
        (17.5, 18, 81.5),
        (None, 0.0483, 0.0497),
        (-5.15, 5.3, 5.45),
        (None, "same", "same"),
        (None, 0.0155),
    ]
    first, second, third = filings = upload(analyst, case, sheet_of(case, *rows))
    assert dict(found(first)) == {
        "case.left_behind": "Leaf 12, Revision 1 leaves “Energy, per kWh, Rate” at $0.04700 and "
        "“In the text: The minimum charge is …” at $17.00 on March 1, 2020.",
        "leaf.unchanged": "Leaf 194.10, Revision 1 says the same as Leaf 194.10, Revision 0.",
    }
    assert "from ($5.15) to $5.30" in dict(found(second))["case.outlier"]
    assert "from $18.00 to $81.50 on March 1, 2022, and +352.8%" in dict(found(third))["case.outlier"]
    with pytest.raises(Refusal, match="was not sent"):
        finish(services.send_for_review(by=analyst, case=case))
    keys = {finding.key for filing in filings for finding in checks.findings(filing)}
    services.give_reason(by=analyst, case=case, warnings=keys, reason="As Appendix 2 of the order has it.")
    finish(services.send_for_review(by=analyst, case=case))
    assert {fresh(each).status for each in filings} == {"in_review"}


def test_an_edit_of_one_year_that_the_next_would_undo_is_found(case, analyst):
    first, second, third = upload(analyst, case, sheet_of(case, *ORDER))
    edit(analyst, stored("12", 1), "any month", "each month")
    edit(analyst, stored("12", 2), "($5.30)", "($5.35)")
    edit(analyst, stored("194.10", 1), "1.55%", "1.55% or $1,1455.10")
    assert "leaf.figure" in dict(found(first))
    assert list(dict(found(second))) == ["case.wording"]
    assert 'though the workbook said "same"' in dict(found(third))["case.outlier"]
    drafting.abandon(by=analyst, filing=first, reason="Not wanted.")
    assert "leaf.stale_base" in dict(found(second))


def test_an_approved_year_is_held_if_the_year_before_is_then_edited(case, analyst, manager):
    _, second, _ = upload(analyst, case, sheet_of(case, *ORDER))
    approved(case, analyst, manager)
    edit(analyst, stored("12", 1), "$0.04830", "$0.04831")
    with pytest.raises(Refusal, match="edited after these redlines were made"):
        transitions.release(by=analyst, filing=second)


def test_another_upload_replaces_the_drafts_only_if_asked_and_only_if_it_is_sound(case, analyst):
    sheet = sheet_of(case, *ORDER)
    filings = upload(analyst, case, sheet)
    with pytest.raises(Refusal, match="already has drafts"):
        upload(analyst, case, sheet)
    with pytest.raises(Refusal, match="no sheet"):
        upload(analyst, case, b"a,b\n1,2\n", discard_drafts=True)
    assert [part.filing for part in case.standing()] == filings
    sheet["H2"] = 17.55
    upload(analyst, case, sheet, discard_drafts=True)
    assert printed() == DRAFTED | {("12", 1, 0, 2020): "$17.55 $0.04830 ($5.15) $17.50"}
    assert {fresh(each).status for each in filings} == {"abandoned"}


def test_a_job_that_runs_twice_and_a_second_upload_at_once_draft_nothing_twice(case, analyst):
    given = {"by": analyst, "case": case, "name": "order.xlsx", "content": saved(sheet_of(case, *ORDER))}
    job, rival = services.upload_workbook(**given), services.upload_workbook(**given)
    finish(job)
    Job.objects.filter(pk=job.pk).update(status=Job.Status.QUEUED, finished_at=None)
    tasks.make_drafts(job.pk)
    with pytest.raises(Refusal, match="Someone changed the case"):
        finish(rival)
    assert (printed(), Filing.objects.count()) == (DRAFTED, 3)


def test_nobody_approves_their_own_case_nor_a_version_that_they_have_not_seen(case, analyst, manager, person):
    both = person("both", "analyst", "manager")
    upload(both, case, sheet_of(case, *ORDER))
    finish(services.send_for_review(by=analyst, case=case))
    digests = {part.filing_id: part.filing.open_review.digest for part in case.standing()}
    with pytest.raises(PermissionDenied):
        services.approve(by=analyst, case=case, digests=digests)
    with pytest.raises(Refusal):
        services.approve(by=both, case=case, digests=digests)
    with pytest.raises(Refusal, match="changed since you opened it"):
        services.approve(by=manager, case=case, digests=digests | {max(digests): "0" * 64})
    assert {part.filing.status for part in case.standing()} == {"in_review"}


def test_a_case_needs_years_in_order_and_leaves_with_rates(case, analyst, schedule):
    imported(analyst, leaf("13", body="Definitions."))
    with pytest.raises(Refusal, match="must begin after"):
        started(analyst, schedule, ["12"], DAYS[::-1])
    with pytest.raises(Refusal, match=r"(?s)No revision of Leaf 14.*Leaf 13, Revision 0 has no dollar"):
        started(analyst, schedule, ["12", "13", "14"])


def test_changing_a_case_that_has_drafts_asks_before_it_discards_them(case, analyst, client):
    upload(analyst, case, sheet_of(case, *ORDER))
    client.force_login(analyst)
    address = reverse("edit_rate_case", args=[case.pk])
    assert 'value="2021-03-01"' in client.get(address).text
    typed = {"edition": case.edition, "title": case.title, "layout": "filings", "chosen": ["12"]}
    typed |= {"order_case": case.order_case, "order_date": case.order_date, "year_1": DAYS[0]}
    assert "must begin after" in client.post(address, typed | {"year_2": DAYS[0]}).text
    assert "already has drafts" in client.post(address, typed).text
    assert (printed(), RateCase.objects.get().days) == (DRAFTED, DAYS)
    client.post(address, typed | {"discard_drafts": "on"})
    assert (printed(), RateCase.objects.get().leaves) == ({}, ["12"])
    assert verify().problems == []
