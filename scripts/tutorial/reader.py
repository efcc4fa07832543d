"""Someone who reads the tutorial a section at a time, and does only what it says."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, Page, expect

_COLORS = 128  # a palette makes a picture a third of the size


class Mismatch(Exception):
    """The tutorial and the product disagree."""


class Reader:
    page: Page  # the window in use

    def __init__(self, tutorial: str) -> None:
        self.sections = dict(re.findall(r"^## (\d+\. .*?)\n(.*?)(?=^## |\Z)", tutorial, re.M | re.S))
        self.pictures: dict[str, bytes] = {}  # by path, from docs/
        self._text = self._seen = ""
        self._tables: list[list[tuple[str, str]]] = []
        self._commands: list[str] = []

    @contextmanager
    def section(self) -> Iterator[None]:
        """The next one. By its end, all that it has in bold, each figure and each picture have been seen."""
        title = next(iter(self.sections))
        print(title, flush=True)
        written = self.sections.pop(title)
        self._text, self._seen = " ".join(written.split()), ""
        tables = re.findall(r"^\| Field \| Enter \|\n.*\n((?:\|.*\n)+)", written, re.M)
        self._tables = [re.findall(r"^\| (.*?) \| `(.*?)` \|$", each, re.M) for each in tables]
        self._commands = re.findall(r"^    (\S.*)$", written, re.M)
        yield
        named = re.findall(r"\*\*(.+?)\*\*", self._text)
        named += re.findall(r"\(\$[\d,.]+\)|\$[\d,.]*\d|\d+(?:,\d{3})+(?= k)", self._text)
        seen = self._seen.replace("$", "")  # a table's columns have no dollar signs
        missed = [each for each in named if each.replace("$", "") not in seen]
        missed += [x for x in re.findall(r"!\[.*?\]\((.*?)\)", self._text) if x not in self.pictures]
        missed += [*self._commands, *(label for table in self._tables for label, _ in table)]
        if missed:
            raise Mismatch(f"“{title}” has these, which were not seen or done: {'; '.join(missed)}")

    def command(self) -> str:
        return self._commands.pop(0)

    def read(self, text: str) -> None:
        self._seen += " " + " ".join(text.split())

    def look(self, awaited: str = "") -> None:
        if awaited:
            expect(self.page.locator("body")).to_contain_text(awaited, use_inner_text=True)
        self.page.wait_for_load_state()
        self.read(self.page.locator("body").inner_text())

    def told(self, words: str) -> str:
        if words not in self._text:
            raise Mismatch(f"The tutorial does not say {words} here.")
        return words.strip("*`")

    def press(self, name: str, then: str = "") -> None:
        """`then` is on the page once the button has done its work."""
        self.told(f"**{name}**")
        words = re.compile(f"^{re.escape(name)}(:|$)")  # a run's link goes on with its dates
        button = (
            self.page.get_by_role("button", name=words).or_(self.page.get_by_role("link", name=words)).first
        )
        expect(button).to_be_visible()
        self.look()
        button.click()
        self.look(then)

    def tick(self, label: str) -> None:
        self.page.get_by_label(self.told(f"**{label}**")).first.check()

    def fill(self) -> None:
        """From the section's next table."""
        for label, value in self._tables.pop(0):
            self.page.get_by_label(label, exact=True).fill(value)

    def attach(self, label: str, folder: Path, path: str) -> None:
        self.page.get_by_label(label, exact=True).set_input_files(folder / self.told(f"`{path}`"))

    def picture(self, path: str, of: Locator | None = None, height: int = 620) -> None:
        """Of one part of the page, or else of its top."""
        self.told(f"({path})")
        self.page.mouse.move(0, 0)
        if of is None:
            width = self.page.evaluate("innerWidth")
            shot = self.page.screenshot(
                full_page=True, clip={"x": 0, "y": 0, "width": width, "height": height}
            )
        else:
            shot = of.screenshot()
        image, saved = Image.open(BytesIO(shot)).convert("RGB"), BytesIO()
        image = image.crop((0, 0, image.width, min(image.height, height)))
        image.quantize(_COLORS, Image.Quantize.MAXCOVERAGE, kmeans=2).save(saved, "PNG", optimize=True)
        self.pictures[path] = saved.getvalue()

    def down_to(self, selector: str) -> int:
        """The height of the page to just under an element, which moves with the length of today's dates."""
        foot = self.page.locator(selector).first.evaluate("x => x.getBoundingClientRect().bottom + scrollY")
        return round(float(foot)) + 8
