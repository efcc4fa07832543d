"""The manual as the application serves it, and each page's way into it."""

import re
from urllib.parse import unquote, urljoin

from django.urls import reverse

from calculations.runs.methods import METHODS
from filings.workflow._check_titles import TITLES
from rdm_site._manual import pages, places
from tests.rdm_site.test_routes import HEALTH, routes

NO_PAGE = HEALTH | {"calendar_feed", "manual", "manual_file"}


def exists(address):
    path, _, anchor = unquote(address).partition("#")
    return path in pages.files() and (not anchor or f'id="{anchor}"' in pages.page(path).html)


def test_every_page_has_its_part_of_the_manual():
    named = {name for name, pattern in routes() if not pattern.startswith("api/v")}
    assert named - NO_PAGE == set(places.PLACES), "Give each new route a place in rdm_site/_manual/places.py."
    assert set(places.METHOD_PLACES) <= set(METHODS)
    wanted = {*places.PLACES.values(), *places.METHOD_PLACES.values()}
    assert [each for each in wanted if not exists(f"docs/{each}")] == []


def test_every_check_has_a_title_and_a_row_to_link_to():
    assert set(re.findall('<code id="(.*?)"', pages.page("docs/checks.md").html)) == set(TITLES)


def test_every_link_and_picture_leads_somewhere_and_every_page_is_in_the_contents():
    written = [each for each in pages.files() if each.endswith(".md")]
    for path in written:
        links = re.findall('<(?:a href|img src)="([^":]*)"', pages.page(path).html)
        assert [each for each in links if not exists(urljoin(path, each))] == [], path
    assert {path for _, path in pages.contents()} == set(written) - {"README.md"}


def test_headings_links_and_tables_are_as_on_github_and_need_no_inline_style():
    source = "# `rdm verify`\n## The GSC (an MFC's part)\n## Checks\n## Checks\n\n| A |\n|--:|\n| 1 |\n\n"
    page = pages.render("docs/x.md", source + "[a](rdm.md#x) [b](../manage.py) [c](https://example.com/)")
    anchors = ["rdm-verify", "the-gsc-an-mfcs-part", "checks", "checks-1"]
    assert [each.anchor for each in page.headings] == anchors
    assert '<td class="num">1</td>' in page.html
    assert '<a href="rdm.md#x">a</a> <a>b</a> <a href="https://example.com/">c</a>' in page.html


def test_pages_and_pictures_are_served_and_nothing_beside_them(client, analyst):
    client.force_login(analyst)
    assert 'href="/manual/docs/audit.md#the-log">Help' in client.get(reverse("audit_log")).text
    assert 'href="docs/rdm.md"' in client.get("/manual/").text
    assert '<h2 id="the-log">' in client.get("/manual/docs/audit.md").text
    for path, file in pages.files().items():
        if not path.endswith(".md"):
            response = client.get(f"/manual/{path}")
            assert "style-src 'unsafe-inline'" in response["Content-Security-Policy"]
            assert response.getvalue() == file.read_bytes()
            assert response["Content-Disposition"].startswith("inline") == path.endswith((".png", ".svg"))
    for path in ("pyproject.toml", "docs/../manage.py", "docs/", "docs/none.md"):
        assert client.get(f"/manual/{path}").status_code == 404
