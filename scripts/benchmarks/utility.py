"""An invented utility of the usual size, and the same grown tenfold. These run inside an installation."""

from dataclasses import replace
from pathlib import Path

from django.urls import reverse

from calculations.mechanisms.presets import PRESETS
from calculations.recoveries._surcharges.models import Surcharge
from calculations.runs.models import Run
from calculations.runs.services import draft_statement
from calculations.runs.source import run_of
from filings.audit.log import change
from filings.jobs.queue import work_through_queue
from filings.management.base import prepare_database, write_files
from filings.notice.calendar import today
from filings.staff.models import Role, User
from filings.tariff.models import Company, Schedule
from filings.tariff.services import save_company, save_schedule
from filings.workflow.models import Filing
from filings.workflow.transitions import send_for_review
from rdm_site.demo._surcharges import _monthly, load_surcharges
from rdm_site.demo.decoupling import InventedMechanism, Story
from rdm_site.demo.figures import ELECTRIC_CLASSES, InventedClass
from rdm_site.demo.gas import _Staff
from scripts.benchmarks.register import COMMON_WORDS, RARE_WORD, add_leaves
from tests.helpers import PASSWORD, cleared

ANALYSTS = [f"analyst{number}" for number in range(20)]
SURCHARGES = 20

_ELECTRIC = PRESETS["electric"]
_TWELFTH = {**_ELECTRIC.group_values[1], "name": "SC 6", "classes": ["SC6"]}
_STORY = Story(
    "Electric RDM",
    replace(_ELECTRIC, group_values=[*_ELECTRIC.group_values, _TWELFTH]),
    (*ELECTRIC_CLASSES, InventedClass("SC6", 3_200_000, 90_000, "0.0355", "energy_charge")),
    off_percent=(1, -1, 2, 0, -2) * 3,
    is_up_to_date=False,
)


def build() -> None:
    """3 schedules, 700 leaves, 5,000 revisions, and 15 rate years of 12 classes."""
    prepare_database()
    manager = User.objects.create_user("manager", password=PASSWORD, roles=[Role.MANAGER])
    for username in ANALYSTS:
        User.objects.create(username=username, password=manager.password, roles=[Role.ANALYST])
    officer = {"officer_title": "Vice President, Rates", "place": "Example, New York"}
    save_company(by=analyst(), company=Company(name="Example Gas and Electric Corporation", **officer))
    _add_mechanism(add_schedule(leaves=490))
    add_schedule(leaves=140)
    add_schedule(leaves=70)
    work_through_queue()


def add_surcharges() -> None:
    """A yearly one, and the monthly ones that are drafted together."""
    staff = {"analyst": analyst(), "manager": User.objects.get(username="manager")}
    with change(None):
        load_surcharges(schedule=Schedule.objects.latest("pk"), today=today(), **staff)
    _add_monthly(up_to=SURCHARGES)
    work_through_queue()


def _add_monthly(*, up_to: int) -> None:
    """Each has three months' statements on file."""
    staff, yearly = _Staff(analyst(), User.objects.get(username="manager")), Surcharge.objects.earliest("pk")
    for number in range(Surcharge.objects.count(), up_to + 1):
        with change(None):
            _monthly(staff, yearly, today(), f"Monthly Surcharge {number}", f"M{number}")


def grow() -> None:
    """To ten times as much of each, and 40 charges. The schedule that is viewed grows tenfold too."""
    _add_monthly(up_to=29)
    add_leaves(Schedule.objects.earliest("pk"), range(491, 4901), by=analyst())
    for _ in range(9):
        _add_mechanism(add_schedule(leaves=70))
        add_schedule(leaves=70)
        add_schedule(leaves=70)
    work_through_queue()


def analyst() -> User:
    return User.objects.get(username=ANALYSTS[0])


def add_schedule(*, leaves: int) -> Schedule:
    schedule = Schedule(company=Company.objects.get(), number=str(Schedule.objects.count() + 1))
    add_leaves(save_schedule(by=analyst(), schedule=schedule), range(1, leaves + 1), by=analyst())
    return schedule


def _add_mechanism(schedule: Schedule) -> None:
    """Fourteen years stand filed, and the statement of the fifteenth is with the manager."""
    manager = User.objects.get(username="manager")
    run = InventedMechanism(
        _STORY, analyst=analyst(), manager=manager, schedule=schedule, today=today()
    ).load()
    send_for_review(by=analyst(), filing=cleared(draft_statement(by=analyst(), run=run), analyst()))


def viewed() -> tuple[Filing, Run]:
    filing = Filing.objects.earliest("pk")
    return filing, run_of(filing.documents.get())


def write_case(folder: str) -> None:
    _, run = viewed()
    write_files(Path(folder), run.method.case_files(run.case))


def pages() -> dict[str, str]:
    filing, run = viewed()
    return {
        "Home": reverse("home"),
        "Register": filing.schedule.get_absolute_url(),
        "Search, words on every leaf": reverse("tariff_search", query={"words": COMMON_WORDS}),
        "Search, a word on one leaf in 50": reverse("tariff_search", query={"words": RARE_WORD}),
        "Rate year": reverse("rate_year", args=[run.asked["rate_year"]]),
        "Ledger": run.get_absolute_url(),
        "Filing": filing.get_absolute_url(),
    }


def forms() -> dict[str, str]:
    _, run = viewed()
    return {
        "upload": reverse("choose_file", args=[run.subject_id, "billed"]),
        "reconcile": reverse("reconcile", args=[run.asked["rate_year"]]),
    }
