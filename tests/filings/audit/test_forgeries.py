"""What someone with the database's password can do, and `rdm verify` must then say."""

from datetime import date
from decimal import Decimal
from io import BytesIO
from random import Random

import pytest
from allauth.socialaccount.models import SocialAccount

from calculations.inputs.models import Alias
from calculations.inputs.services import forget_alias, remember_aliases
from filings.audit._anchor import anchor_file, anchored
from filings.audit.log import change, record
from filings.audit.models import Event, FilePart, StoredFile
from filings.audit.seals import seal
from filings.audit.verification import verify
from filings.printing.statement import Rate
from filings.refusal import Refusal
from filings.staff import services as staff
from filings.staff.models import User
from filings.statements import past
from filings.statements.typed import Content
from filings.tariff.book import page_of
from filings.tariff.models import Document, StatementRate
from filings.workflow import remarks
from rdm_site.api.models import Token
from rdm_site.people.services import link_provider_account, unlink_provider_account
from tests.calculations.books import Office
from tests.filings.audit.tampering import tamper
from tests.helpers import PASSWORD, draft_filing, filed


@pytest.fixture
def filing(schedule, analyst, manager):
    return filed(draft_filing(schedule, analyst), analyst, manager)


def said():
    return " ".join(verify().problems)


def append(action, subject, **details):
    with change(None):
        record(None, action, subject, "Nothing to see.", **details)


@pytest.mark.parametrize("action", ["user.signed_in", "document.rates_entered", "filing.filed"])
def test_no_event_can_reseal_a_filed_rate(filing, analyst, action):
    StatementRate.objects.update(rate=Decimal("0.9"))
    append(action, analyst, sealed=seal(*StatementRate.objects.all()))
    assert f"({action}) changes a rate of a filed statement" in said()


def test_no_import_can_reseal_the_date_of_what_was_filed_from_here(filing):
    Document.objects.update(effective=date(2001, 1, 1))
    append("document.updated", filing, sealed=seal(Document.objects.get(), only=["effective"]))
    assert "changes effective of a filed document" in said()


def test_only_its_own_action_can_reseal_a_row(schedule, analyst):
    year = Office(schedule, analyst).open_year()
    type(year).objects.update(plan_year=7)
    append("user.signed_in", analyst, sealed=seal(year))
    assert f"changes plan_year of mechanisms.rateyear:{year.pk}, which that action cannot" in said()


def test_guards_that_were_dropped_are_named(filing):
    assert said() == ""
    tamper("SELECT 1", cover_up=False)
    assert "The guards against change are down" in said()


def test_a_token_or_a_name_that_was_slipped_in_is_named(schedule, analyst):
    mechanism = Office(schedule, analyst).mechanism
    remember_aliases(by=analyst, subject=mechanism, aliases=[Alias(column="class", theirs="Res", ours="SC1")])
    assert said() == ""
    Alias.objects.update(ours="SC2")
    Token.objects.create(owner=analyst, name="Theirs", digest="0" * 64)
    assert "reads “Res” as SC2" in said()
    assert "No event records token" in said()


def test_people_are_held_against_the_log(db):
    first = staff.add_first_administrator(user=User(username="first"), password=PASSWORD)
    other = staff.add_user(by=first, user=User(username="other", roles=["analyst"]), password=PASSWORD)
    assert said() == ""
    User.objects.filter(pk=other.pk).update(roles=["analyst", "manager"])
    User.objects.create(username="stranger", roles=["manager"])
    assert said() == "The roles of other is not what the log records. No event records the person stranger."
    other.refresh_from_db()
    other.first_name = "Renamed"
    staff.update_user(by=first, user=other)
    assert "had been altered before event" in said()
    tamper("DELETE FROM audit_event")
    assert "The log is empty, though 3 people have been added." in said()


def test_a_stranger_is_named_even_with_the_lowest_number(db):
    staff.add_first_administrator(user=User(username="first"), password=PASSWORD)
    User.objects.create(pk=-1, username="stranger", roles=["manager"])
    assert said() == "No event records the person stranger."


def test_people_whom_a_program_added_at_the_start_raise_no_alarm(administrator):
    staff.add_user(by=administrator, user=User(username="other", roles=["analyst"]), password=PASSWORD)
    assert said() == ""


def test_a_forgotten_name_that_was_put_back_is_named(schedule, analyst):
    mechanism, name = Office(schedule, analyst).mechanism, {"column": "class", "theirs": "Res", "ours": "SC1"}
    for _ in range(2):
        remember_aliases(by=analyst, subject=mechanism, aliases=[Alias(**name)])
        assert said() == ""
        forget_alias(by=analyst, alias=Alias.objects.get())
    mechanism.aliases.create(**name)
    assert "reads “Res” as SC1" in said()


def test_a_link_to_the_provider_that_was_slipped_in_or_moved_is_named(person, administrator):
    manager = person("manager", "manager", email="manager@example.com")
    link = {"provider": "company", "uid": "theirs"}
    link_provider_account(account=SocialAccount(**link), emails=[manager.email])
    assert said() == ""
    SocialAccount.objects.update(uid="another")
    assert said() == "No event links manager to the OpenID Connect account another."
    unlink_provider_account(by=administrator, user=manager)
    assert said() == ""
    SocialAccount.objects.create(user=manager, **link)
    assert said() == "No event links manager to the OpenID Connect account theirs."


def test_days_in_force_that_were_moved_are_named(filing):
    Document.objects.update(starts=date(2001, 1, 1))
    assert "The days in force of PSC No. 19 Electricity, SBC Statement No. 1" in said()


def test_a_document_that_shows_anothers_page_is_named(schedule, analyst, manager):
    for number, rate in ((1, "0.0011"), (2, "0.0022")):
        day = date(2020 + number, 1, 1)
        content = Content("SBC", "Benefits", day, [Rate("SC 1", ("SC1",), "kWh", Decimal(rate), day, None)])
        entered = past.enter(by=analyst, schedule=schedule, number=number, content=content, evidence="A copy")
        page_of(past.decide(by=manager, past=entered, approve=True).statement)
    assert said() == ""
    Document.objects.filter(number=2).update(typeset=Document.objects.get(number=1).typeset_id)
    assert said() == "The stored page of PSC No. 19 Electricity, SBC Statement No. 2, is not that document's."


@pytest.mark.django_db(transaction=True)
def test_a_log_that_was_cut_short_stays_found_however_work_goes_on(filing, analyst):
    remarks.add_comment(by=analyst, filing=filing, text="Soon to vanish.")
    head = Event.objects.last()
    assert anchored() == head.hash
    tamper(f"DELETE FROM audit_event WHERE number = {head.number}")
    tamper("DELETE FROM workflow_comment")
    remarks.add_comment(by=analyst, filing=filing, text="Another.")
    assert f"No event has the hash {head.hash}, which {anchor_file()} holds" in said()


def test_a_large_file_is_kept_in_parts_and_each_is_checked(db):
    content = Random(1).randbytes(9 << 20)
    StoredFile.pack(BytesIO(content)).keep()
    assert (FilePart.objects.count(), StoredFile.objects.get().read() == content) == (2, True)
    tamper("DELETE FROM audit_filepart WHERE position = 2")
    with pytest.raises(Refusal, match="has been altered"):
        StoredFile.objects.get().read()
