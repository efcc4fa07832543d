"""Follows docs/tutorial.md against a real server, and takes its pictures."""

import argparse
import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory, mkstemp

from playwright.sync_api import Error, Page, expect, sync_playwright

from scripts.tutorial.reader import Mismatch, Reader
from scripts.tutorial.steps import Steps

ROOT = Path(__file__).resolve().parents[2]
_BROWSERS = ("chromium", "chromium-browser", "google-chrome")
_PATIENCE = 60_000


def _start(command: str, folder: Path) -> "subprocess.Popen[str]":
    """With none of this shell's settings, which could name a real installation."""
    settings = re.compile(r"RDM_.*|DJANGO_.*|(DATABASE|REDIS|EMAIL)_URL")
    env = {name: value for name, value in os.environ.items() if not settings.fullmatch(name)}
    words = ["env", *command.split()]
    return subprocess.Popen(words, cwd=folder, env=env, stdout=subprocess.PIPE, text=True)


def _run(command: str, folder: Path) -> str:
    process = _start(command, folder)
    printed = process.communicate()[0]
    if process.returncode:
        raise Mismatch(f"`{command}` failed. {printed}")
    return printed


@contextmanager
def _serving(command: str, folder: Path) -> Iterator[str]:
    """Gives the link for the first administrator."""
    with _start(command, folder) as server:
        try:
            links = (re.search(r"http\S+\?code=\w+", line) for line in server.stdout or ())
            if (link := next(filter(None, links), None)) is None:
                raise Mismatch(f"`{command}` printed no link.")
            yield link[0]
        finally:
            server.send_signal(signal.SIGINT)


@contextmanager
def _windows(reader: Reader) -> Iterator[list[Page]]:
    """One for the analyst and one for the manager."""
    path = os.environ.get("RDM_TEST_BROWSER") or next(filter(None, map(shutil.which, _BROWSERS)), None)
    expect.set_options(timeout=_PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        pages = [browser.new_page(viewport={"width": 1366, "height": 800}) for _ in range(2)]
        for page in pages:
            page.set_default_timeout(_PATIENCE)
        try:
            yield pages
        except (AssertionError, Error, Mismatch) as fault:
            picture = mkstemp(".png")[1]
            reader.page.screenshot(path=picture, full_page=True)
            raise Mismatch(f"{fault}\nThe page was as in {picture}.") from fault


def follow(reader: Reader, folder: Path) -> None:
    for name in (".venv", "scripts"):
        (folder / name).symlink_to(ROOT / name)
    with reader.section():
        if reader.command() != "scripts/install":  # which scripts/screenshots has run
            raise Mismatch("The tutorial does not begin by installing.")
        _run(reader.command(), folder)
        serve = reader.command()
    with _windows(reader) as (analyst, manager), ExitStack() as server:
        steps = Steps(reader, folder, analyst, manager, server.enter_context(_serving(serve, folder)))
        steps.follow()
        with reader.section():
            steps.read_the_log(reader)
            server.close()
            print(_run(reader.command(), folder), end="")
    if reader.sections:
        raise Mismatch(f"No steps follow {', '.join(reader.sections)}.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/screenshots", description=__doc__)
    parser.add_argument("--check", action="store_true", help="change no picture")
    check, reader = parser.parse_args().check, Reader((ROOT / "docs/tutorial.md").read_text())
    try:
        with TemporaryDirectory() as folder:
            follow(reader, Path(folder))
    except Mismatch as fault:
        sys.exit(str(fault))
    if not check:
        for path, picture in reader.pictures.items():
            (ROOT / "docs" / path).write_bytes(picture)
    print("The tutorial works as written.")


main()
