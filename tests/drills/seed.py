"""What a drill starts with. It runs inside `rdm shell`."""

from filings.audit.log import change, save_record
from filings.management.base import prepare_database
from filings.staff.models import User
from filings.tariff.models import Company, Schedule
from rdm_site.api.tokens import make_token
from tests.calculations.books import Office
from tests.helpers import PASSWORD, approved, draft_filing


def seed():
    """Ten analysts and a manager, one run, and an approved filing."""
    prepare_database()
    manager = User.objects.create_user("manager", password=PASSWORD, roles=["manager"])
    analysts = [
        User.objects.create(username=f"analyst{number}", password=manager.password, roles=["analyst"])
        for number in range(10)
    ]
    with change(None):
        officer = {"officer_title": "Vice President, Rates", "place": "Example, New York"}
        company = save_record(None, Company(name="Example Gas and Electric Corporation", **officer))
        schedule = save_record(None, Schedule(company=company, number="19", service="Electricity"))
    make_token(by=analysts[0], name="Billing system")
    office = Office(schedule, analysts[0], manager)
    year = office.open_year()
    office.bill("2024-01", "2024-12", "990.01")
    office.run(year)
    approved(draft_filing(schedule, analysts[0], rate="0.001230"), analysts[0], manager)
