"""Follows the demonstration's links, and looks at one page of each kind."""

from html.parser import HTMLParser
from urllib.parse import urljoin, urlsplit

from axe_playwright_python.sync_playwright import Axe
from django.db import connection
from django.test import Client
from django.urls import resolve

from filings.staff.models import User
from rdm_site.demo import utility
from tests.helpers import PASSWORD

TABLET = {"width": 820, "height": 1100}
VISITS_OF_A_KIND = 3


class Links(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.found = []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        if tag == "a" and "href" in (attributes := dict(attributes)) and "download" not in attributes:
            self.found.append(attributes["href"])


def pages_open_to(user):
    """One address for each route. A link that is offered must lead somewhere."""
    client, waiting, visits, pages, broken = Client(), ["/"], {}, {}, {}
    client.force_login(user)
    while waiting:
        url = waiting.pop(0)
        route = resolve(urlsplit(url).path).route
        if url in visits.setdefault(route, set()) or len(visits[route]) == VISITS_OF_A_KIND:
            continue
        visits[route].add(url)
        response = client.get(url, follow=True)
        if response.status_code != 200:
            broken[url] = response.status_code
        elif response["Content-Type"].startswith("text/html"):
            pages.setdefault(route, url)
            links = (urljoin(response.request["PATH_INFO"], link) for link in Links(response.text).found)
            waiting += [link.partition("#")[0] for link in links if link.startswith("/")]
    assert broken == {}, f"as {user.username}"
    return pages


def test_every_link_works_and_every_page_is_accessible_and_fits_a_tablet(sign_in, transactional_db):
    utility.load()
    seen, faults = set(), {}
    for username in ("analyst", "manager", "administrator", "auditor"):
        user = User.objects.get(username=username)
        user.set_password(PASSWORD)
        user.save()
        unseen = {route: url for route, url in pages_open_to(user).items() if route not in seen}
        seen |= unseen.keys()
        if connection.vendor == "postgresql":
            continue  # which can break a link, but cannot change how a page looks
        page = sign_in(user)
        page.set_viewport_size(TABLET)
        for url in unseen.values():
            page.goto(url, wait_until="networkidle")
            violations = Axe().run(page).response["violations"]
            found = [each["id"] for each in violations if each["impact"] in ("serious", "critical")]
            if page.evaluate("document.documentElement.scrollWidth") > TABLET["width"]:
                found.append("wider than the screen")
            if found:
                faults[url] = found
    assert faults == {}
    assert len(seen) > 70
