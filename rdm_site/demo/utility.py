"""The demonstration as a whole: its people, its company, and work at each stage."""

import secrets
from datetime import date

from calculations.intake.rdm_tables import TABLES
from calculations.mechanisms.models import Mechanism, RateYear
from calculations.mechanisms.presets import PRESETS
from calculations.runs.services import draft_statement
from filings.audit.log import change
from filings.csvfiles import write_csv
from filings.jobs.queue import work_through_queue
from filings.notice.calendar import today
from filings.refusal import Refusal
from filings.staff import services as staff
from filings.staff.models import Role, User
from filings.tariff.models import Company, Schedule
from filings.tariff.services import save_company, save_schedule
from filings.workflow import checks, package, remarks, transitions
from filings.workflow.drafting import edit_details
from filings.workflow.models import Filing, Release
from filings.workflow.registry import Severity
from rdm_site.demo import figures, gas, register
from rdm_site.demo._surcharges import load_surcharges
from rdm_site.demo.decoupling import InventedMechanism, Story

PEOPLE = {
    Role.ADMINISTRATOR: ("System", "Administrator"),
    Role.ANALYST: ("Rates", "Analyst"),
    Role.MANAGER: ("Rates", "Manager"),
    Role.AUDITOR: ("Internal", "Auditor"),
}
ELECTRIC = Story(
    "Electric RDM",
    PRESETS["electric"],
    figures.ELECTRIC_CLASSES,
    (1, -5, -2),
    interim_in=1,
    is_up_to_date=False,
)
GAS = Story("Gas RDM", PRESETS["gas"], figures.GAS_CLASSES, (-1, 1, 2))
LIGHTING = Story("Street lighting RDM", PRESETS["lighting"], figures.LIGHTING_CLASSES, (-2, -3, -4))


def load() -> dict[str, str]:
    """Loads it if it is not there, all or nothing, and gives each of its people a new password."""
    passwords = {role.value: secrets.token_urlsafe(12) for role in PEOPLE}
    with change(None):
        if Company.objects.filter(is_invented=True).exists():
            _reset(passwords)
        elif User.objects.exists() or Company.objects.exists():
            raise Refusal(
                "This installation is in use. Set RDM_DATA_DIR to an empty folder for the demonstration."
            )
        else:
            people = _add_people(passwords)
            _add_utility(people[Role.ANALYST], people[Role.MANAGER], today())
    return passwords


def finished_statement() -> package.PackageFile:
    """The approved electric RDM Statement, as it was released."""
    releases = Release.objects.filter(review__files__document__series="RDM")
    return package.frozen(releases.earliest("pk").review)[0]


def next_extract() -> bytes:
    """The first month of the open electric rate year, which is left for the visitor to upload."""
    year = RateYear.objects.filter(mechanism=Mechanism.objects.earliest("pk"), plan_year=4).earliest("pk")
    return write_csv(TABLES["billed"].header, figures.billed_rows(ELECTRIC.classes, [year.first], 0))


def _add_people(passwords: dict[str, str]) -> dict[Role, User]:
    people = {
        role: User(username=role.value, first_name=first, last_name=last, roles=[role.value])
        for role, (first, last) in PEOPLE.items()
    }
    administrator, *others = people.values()
    staff.add_first_administrator(user=administrator, password=passwords[administrator.username])
    for user in others:
        staff.add_user(by=administrator, user=user, password=passwords[user.username])
    return people


def _reset(passwords: dict[str, str]) -> None:
    administrator = next(user for user in User.objects.order_by("pk") if user.is_administrator)
    for user in User.objects.filter(username__in=passwords):
        staff.update_user(by=administrator, user=user, password=passwords[user.username])
    # They are printed for the one visitor, who plays every part.
    User.objects.filter(username__in=passwords).update(must_change_password=False)


def _add_utility(analyst: User, manager: User, day: date) -> None:
    company = Company(
        name="Example Gas and Electric Corporation",
        officer_title="Vice President, Rates",
        place="Example, New York",
        address="1 Example Plaza\nExample, New York 10000",
        signer_name="Rates Officer",
        signer_title="Vice President, Rates",
        contact_title="Manager of Rates and Tariffs",
        contact_phone="(518) 555-0100",
        contact_email="rates@example.com",
        copy_list="Department of Public Service Staff\nUtility Intervention Unit",
        is_invented=True,
    )
    save_company(by=analyst, company=company)
    electric, natural_gas, lighting = (
        save_schedule(by=analyst, schedule=Schedule(company=company, number=number, service=service))
        for number, service in (("19", "Electricity"), ("16", "Gas"), ("18", "Electricity"))
    )
    register.load(analyst=analyst, manager=manager, schedule=electric, today=day)

    def drafted(story: Story, schedule: Schedule) -> Filing:
        run = InventedMechanism(story, analyst=analyst, manager=manager, schedule=schedule, today=day).load()
        filing = draft_statement(by=analyst, run=run)
        filing.title = f"{story.name}: annual statement"
        filing.explanation += "\n\nThis is a demonstration. The company and all its figures are invented."
        filing = edit_details(by=analyst, filing=filing)
        # The figures depend on today's date, and some dates may make one look odd.
        for each in checks.findings(filing):
            if each.severity == Severity.WARNING:
                remarks.give_reason(by=analyst, filing=filing, warning=each.key, reason="It is invented.")
        return filing

    def approved(filing: Filing) -> Filing:
        review = transitions.send_for_review(by=analyst, filing=filing)
        transitions.approve(by=manager, filing=filing, digest=review.digest, comment="Tied to the workpaper.")
        return filing

    transitions.release(by=analyst, filing=approved(drafted(ELECTRIC, electric)))
    approved(drafted(LIGHTING, lighting))
    transitions.send_for_review(by=analyst, filing=drafted(GAS, natural_gas))
    gas.load(analyst=analyst, manager=manager, schedule=natural_gas, today=day)
    gas.load_electric(analyst=analyst, manager=manager, schedule=electric, today=day)
    load_surcharges(analyst=analyst, manager=manager, schedule=electric, today=day)
    work_through_queue()
