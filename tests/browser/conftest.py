"""Whole journeys, in the system's Chromium against a live server."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.helpers import PASSWORD

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
PATIENCE = 45_000


@pytest.fixture(scope="package")
def browser():
    path = os.environ.get("RDM_TEST_BROWSER") or next(filter(None, map(shutil.which, BROWSERS)), None)
    expect.set_options(timeout=PATIENCE)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright keeps an event loop running, which Django would take for asynchronous code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def sign_in(browser, live_server):
    """Opens a page for a user, in a session of its own. A script error or a blocked asset fails the test."""
    contexts, errors = [], []

    def open_page(user):
        context = browser.new_context(base_url=live_server.url, viewport={"width": 1366, "height": 900})
        context.set_default_timeout(PATIENCE)
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.on(
            "console", lambda message: "Content Security Policy" in message.text and errors.append(message)
        )
        page.goto("/")
        page.get_by_label("Username").fill(user.username)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in", exact=True).click()
        expect(page.get_by_role("navigation", name="Main")).to_be_visible()
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not errors
