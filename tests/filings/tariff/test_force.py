from datetime import date
from itertools import permutations

from filings.tariff.force import Conflict, Note, Revision, Ruling, history


def day(month):
    return date(2020, month, 1)


def revision(number, supersedes, month, *notes, **stamp):
    return Revision(number, supersedes, day(month), notes=notes, **stamp)


def by_month(found):
    """What is in force on the first of January to June."""
    return [found.in_force_on(day(month)) for month in range(1, 7)]


def test_a_revision_is_in_force_up_to_the_day_before_its_successor():
    found = history([revision(0, None, 2), revision(1, 0, 4)])
    assert by_month(found) == [(), (0,), (0,), (1,), (1,), (1,)]
    assert found.in_force_on(date(2020, 3, 31)) == (0,)
    assert (found.terms[0].superseded_by, found.findings, found.conflicts) == (1, (), ())


def test_the_highest_supplement_sets_the_start_in_any_order():
    notes = Note("suspended", day(5), 9), Note("suspended", day(8), 10), Note("advanced", day(6), 11)
    assert {history([revision(0, None, 1, *order)]).terms[0].start for order in permutations(notes)} == {
        day(6)
    }


def test_a_move_without_a_supplement_is_last_where_the_stamp_agrees():
    notes = Note("suspended", day(8), 10), Note("postponed", day(6))
    assert history([revision(0, None, 1, *notes, stamp_effective=day(6))]).terms[0].start == day(6)


def test_one_cancelled_on_its_start_was_never_in_force_and_ends_nothing():
    found = history([revision(0, None, 1), revision(1, 0, 3, Note("cancelled", day(3)))])
    assert found.terms[1].never_in_force
    assert by_month(found) == [(0,)] * 6


def test_superseding_works_through_a_revision_that_never_took_effect_in_any_order():
    series = revision(0, None, 1), revision(1, 0, 5), revision(2, 1, 3), revision(3, 2, 3)
    found = history(series)
    assert by_month(found) == [(0,), (0,), (3,), (3,), (3,), (3,)]
    assert all(history(order) == found for order in permutations(series))


def test_a_cancellation_governs_over_a_successor():
    found = history([revision(0, None, 1, Note("cancelled", day(2))), revision(1, 0, 4)])
    assert by_month(found) == [(0,), (), (), (1,), (1,), (1,)]


BRANCHED = revision(0, None, 1), revision(1, 0, 3, Note("cancelled", day(5))), revision(2, 0, 2)


def test_two_in_force_together_are_a_conflict_until_staff_rule():
    assert history(BRANCHED).conflicts == (Conflict((1, 2), day(3), day(5)),)
    assert by_month(history(BRANCHED)) == [(0,), (2,), (1, 2), (1, 2), (2,), (2,)]
    assert by_month(history(BRANCHED, [Ruling(1, frozenset({2}))])) == [(0,), (2,), (1,), (1,), (2,), (2,)]


def test_a_ruling_does_not_settle_a_conflict_with_a_revision_it_never_saw():
    found = history([*BRANCHED, revision(3, 0, 4)], [Ruling(1, frozenset({2}))])
    assert found.in_force_on(day(4)) == (1, 2, 3)


def test_stamped_cancelled_with_no_date_has_an_unknown_end():
    found = history([revision(0, None, 1, status="CANCELLED"), revision(1, 0, 2, status="CANCELLED")])
    assert [term.end_unknown for term in found.terms.values()] == [False, True]
    assert [finding.kind for finding in found.findings] == ["end unknown"]


def test_gaps_and_a_stamp_that_disagrees_are_pointed_out():
    found = history([revision(0, None, 1), revision(3, 2, 2, stamp_effective=day(3))])
    assert [finding.text for finding in found.findings] == [
        "Nos. 1 to 2 are not in the register.",
        "No. 3 is stamped effective March 1, 2020, but its header gives February 1, 2020.",
    ]


def test_a_loop_of_typing_errors_is_cut_and_pointed_out():
    found = history([revision(0, 1, 1), revision(1, 0, 3), revision(2, 2, 6)])
    assert by_month(found) == [(0,), (0,), (1,), (1,), (1,), (1, 2)]
    assert [(finding.kind, finding.number) for finding in found.findings] == [("chain", 0), ("chain", 2)]


def test_each_statement_supersedes_those_before_it():
    found = history([revision(1, None, 1), revision(4, None, 3)], statements=True)
    assert by_month(found) == [(1,), (1,), (4,), (4,), (4,), (4,)]
    assert [finding.kind for finding in found.findings] == ["gap"]
