"""Walks every route of the project, so a page that is added later is held to the same rules."""

import re
from html.parser import HTMLParser
from itertools import product
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver
from django.utils.regex_helper import normalize

from calculations.runs.services import draft_statement
from filings.notice.calendar import today
from filings.staff.models import Role
from tests.calculations.books import Office
from tests.helpers import PASSWORD, approved, draft_filing

SIGN_IN = {
    "account_login",
    "account_logout",  # cancels a sign-in that is half done
    "account_inactive",
    "mfa_authenticate",
    "openid_connect_login",
    "openid_connect_callback",
    "socialaccount_login_cancelled",
}
HEALTH = {"health", "health_live", "health_ready"}
METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"]
# A person's own credentials, which give an auditor no more than the right to read.
OWN_ACCOUNT = {"account_change_password", "tokens", "revoke_token", "subscription"}
WRITE = re.compile(r'(INSERT( OR \w+)? INTO|UPDATE|DELETE FROM) "(?!django_session|rdm_site_cacheentry)')


def routes(resolver=None, prefix=""):
    for entry in (resolver or get_resolver()).url_patterns:
        pattern = prefix + entry.pattern.regex.pattern.removeprefix("^")
        if isinstance(entry, URLResolver):
            yield from routes(entry, pattern)
        else:
            yield entry.name, pattern


def addresses(pattern, numbers=(1,)):
    """Paths that reach the route, with each of `numbers` where it takes one."""
    [(template, names), *_] = normalize(pattern)
    for number in numbers:
        samples = [str(number), "x", "json", today().isoformat(), "2014-09", str(uuid4()), "0" * 64]
        paths = (
            template % dict(zip(names, values, strict=True)) for values in product(samples, repeat=len(names))
        )
        path = next((path for path in paths if re.fullmatch(pattern, path)), None)
        assert path is not None, f"Add a sample that fits {pattern}."
        yield f"/{path}"


def is_calendar_feed(pattern):
    return "(?P<token>" in pattern and ".ics" in pattern


def test_only_sign_in_health_and_the_calendar_feed_are_open(client, analyst):
    opened = set()
    for (name, pattern), method in product(routes(), METHODS):
        [path] = addresses(pattern)
        response = client.generic(method, path)
        if is_calendar_feed(pattern):
            assert response.status_code in {403, 404, 405}, "A made-up token opened the feed."
        elif response.status_code == 302 and response.url.startswith("/accounts/login/?next="):
            pass
        elif response.status_code not in {401, 403}:
            opened.add(name)
    assert opened == SIGN_IN | HEALTH


class FilledForm(HTMLParser):
    """What a page's forms would send, with something plausible in each empty field."""

    SAMPLES = {
        "date": "2031-01-02",
        "month": "2031-01",
        "number": "1",
        "email": "a@example.com",
        "hidden": "",
    }

    def __init__(self, page):
        super().__init__()
        self.data, self.select = {}, None
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        field = dict(attributes)
        name, value, kind = field.get("name"), field.get("value"), field.get("type")
        if tag == "select":
            self.select = name
        elif tag == "option" and value:
            self.data.setdefault(self.select, value)
        elif name == "logo_file":
            pass  # it may be left empty, and a table is refused there
        elif kind == "file":
            self.data[name] = SimpleUploadedFile("billed.csv", b"month,amount\n2031-01,1\n")
        elif name and tag in {"input", "textarea", "button"}:
            self.data[name] = value or self.SAMPLES.get(kind, PASSWORD if kind == "password" else "31")


def attempt(client, method, path):
    """Whether the request wrote anything, as sent empty or from the page's own form. It is rolled back."""
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        response = client.generic(method, path)
        if response.status_code == 200 and response["Content-Type"].startswith("text/html"):
            body = encode_multipart(BOUNDARY, FilledForm(response.text).data)
            response = client.generic(method, path, body, MULTIPART_CONTENT)
        transaction.set_rollback(True)
    assert "/accounts/login/" not in response.get("Location", "")
    return any(WRITE.match(query["sql"]) for query in queries)


@pytest.fixture
def installation(schedule, analyst, manager):
    approved(draft_filing(schedule, analyst), analyst, manager)
    office = Office(schedule, analyst, manager)
    year = office.open_year()
    office.bill("2024-01", "2024-12", 990)
    draft_statement(by=analyst, run=office.run(year))


@pytest.mark.django_db(reset_sequences=True)  # so that rows 1 and 2 are there to be asked for
def test_an_auditor_changes_nothing_anywhere(client, installation, auditor, person):
    client.force_login(auditor)
    changed = {
        (method, path)
        for name, pattern in routes()
        if name not in SIGN_IN | OWN_ACCOUNT
        for path in set(addresses(pattern, [1, 2]))
        for method in (METHODS[1:] if path.startswith("/api/") else ["POST"])
        if attempt(client, method, path)
    }
    assert changed == set()

    # The control: with the right roles, the same requests do change things.
    client.force_login(person("everything", *Role.values))
    assert all(
        attempt(client, "POST", path) for path in ["/people/new/", "/companies/new/", "/runs/1/again/"]
    )


def test_no_route_hides_another_at_the_same_address():
    names = {}
    for name, pattern in routes():
        assert names.setdefault(re.sub(r"\?P<\w+>", "", pattern), name) == name
