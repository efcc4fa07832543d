from django.urls import reverse

from filings.printing.leaf import leaf_pdf
from filings.printing.markup import blocks_of, lines_of
from filings.reading._rates import rates_in_markdown, rates_on_page
from filings.revising import drafts
from filings.revising._fidelity import departures
from filings.tariff import wording
from filings.workflow.registry import SOURCES
from tests.filings.commission import imported, leaf, stored
from tests.filings.reading.samples import lines, pdf
from tests.filings.reading.test_rates import BOXED, RULES


def test_a_doubt_about_the_page_is_shown_in_the_editor_the_checks_and_beside_it(analyst, client):
    imported(analyst, leaf(body="Per kWh Per kW\nSC 2 $0.00954\nSC 3 $3.35"))
    draft = drafts.start_revision(by=analyst, base=stored("12", 0))
    doubt = "does not show which column each rate is in"
    (finding,) = [f for f in SOURCES[drafts.LEAF].findings(draft) if f.code == "leaf.unlike_page"]
    assert doubt in finding.message
    client.force_login(analyst)
    assert doubt in client.get(finding.link).text
    typed = {"number": 1, "supersedes": 0, "effective": "2030-01-01", "edition": draft.edition}
    assert doubt in client.post(reverse("preview_draft", args=[draft.pk]), typed | {"body": draft.body}).text


def test_a_faithful_draft_prints_each_rate_as_its_page_does_and_its_edits_are_no_fault(analyst):
    imported(analyst, pdf(lines(leaf(body="RATES")) + BOXED, rules=RULES))
    draft = drafts.start_revision(by=analyst, base=stored("12", 0))
    printed = rates_on_page("", leaf_pdf(wording.sheet_of(draft)))
    assert [(r.column, r.printed) for r in printed][:4] == [
        (r.column, r.printed) for r in rates_in_markdown(draft.body)
    ][:4]
    draft.body = draft.body.replace("$0.07101", "$0.07200")
    assert departures(draft) == []


def test_a_fault_goes_once_the_draft_puts_it_right(analyst):
    # The reader takes the whole of this line for the footer, and its rate with it.
    imported(
        analyst,
        pdf([*lines(leaf(body="RATES"))[:-1], (72, 600, "Issued by Mail, each"), (300, 600, "$5.00")]),
    )
    draft = drafts.start_revision(by=analyst, base=stored("12", 0))
    assert departures(draft) == ["The page has $5.00, and the draft does not."]
    draft.body += "\n\n| Issued by Mail, each | $5.00 |"
    assert departures(draft) == []


def test_merged_cells_span_and_a_clause_number_hangs():
    table, clause = blocks_of(lines_of("| A | B | < |\n| ^ | C | D |\n| --- | --- | --- |\n\n14.2  Text"))
    assert [[cell[3:] for cell in row["shown"]] for row in table["rows"]] == [[(1, 2), (2, 1)], [(1, 1)] * 2]
    assert all(row["head"] for row in table["rows"])
    assert (clause["number"][0].text, clause["hang"], clause["spans"][0].text) == ("14.2", 2, "Text")
