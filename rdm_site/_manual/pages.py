"""The manual's files, and its pages as HTML. Each keeps its path, so relative links work as they are."""

import posixpath
import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

from django.utils.safestring import SafeString
from markdown_it import MarkdownIt
from markdown_it.token import Token

README = "README.md"
_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the manual inside the package; a checkout has it beside it.
_ROOT = _PACKAGE / "manual" if (_PACKAGE / "manual" / "docs").is_dir() else _PACKAGE.parent
_MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])
# What is too wide scrolls by itself, and so must take the keyboard.
_SCROLLING = {"<table>": '<table tabindex="0">', "<pre>": '<pre tabindex="0">'}


@dataclass(frozen=True)
class Heading:
    level: int
    text: str
    anchor: str


@dataclass(frozen=True)
class Page:
    path: str
    html: SafeString
    headings: list[Heading]

    @property
    def title(self) -> str:
        return self.headings[0].text if self.headings else self.path


@cache
def files() -> dict[str, Path]:
    """By path from the top of the project. Nothing else is ever served."""
    found = (_ROOT / README, *(_ROOT / "docs").rglob("*"))
    return {each.relative_to(_ROOT).as_posix(): each for each in found if each.is_file()}


@cache
def page(path: str) -> Page:
    return render(path, files()[path].read_text(encoding="utf-8"))


@cache
def _contents_source() -> str:
    return files()[README].read_text(encoding="utf-8").partition("\n## Manual\n")[2].partition("\n## ")[0]


@cache
def front_page() -> Page:
    return render(README, f"# Manual\n{_contents_source()}")


def contents() -> list[tuple[str, str]]:
    """Each page's name and path, in the order of the README's table."""
    rows = "\n".join(each for each in _contents_source().splitlines() if each.startswith("|"))
    links = re.findall(r"\[([^\]]+)\]\(([^)#]+\.md)\)", rows)
    return list({path: (name[0].upper() + name[1:], path) for name, path in links}.values())


def render(path: str, source: str) -> Page:
    tokens, headings, seen = _MARKDOWN.parse(source), [], Counter[str]()
    for before, token in zip([Token("", "", 0), *tokens], tokens, strict=False):
        # The content security policy allows no style attribute.
        if token.attrs.pop("style", None) == "text-align:right":
            token.attrSet("class", "num")
        children = token.children or []
        if before.type == "heading_open":
            text = "".join(each.content for each in children if each.type in ("text", "code_inline"))
            anchor = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")  # as GitHub does
            seen[anchor] += 1
            anchor += f"-{seen[anchor] - 1}" if seen[anchor] > 1 else ""
            before.attrSet("id", anchor)
            headings.append(Heading(int(before.tag[1]), text, anchor))
        for child in children:
            if child.type == "link_open":
                _mend_link(path, child)
            elif child.type == "code_inline" and before.type == "td_open" and _is_check(path, child.content):
                seen[child.content] += 1
                child.attrs = {"id": child.content} if seen[child.content] == 1 else {}
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    for plain, scrolling in _SCROLLING.items():
        html = html.replace(plain, scrolling)
    return Page(path, SafeString(html), headings)


def _is_check(path: str, code: str) -> bool:
    return path == "docs/checks.md" and bool(re.fullmatch(r"\w+\.\w+", code))


def _mend_link(path: str, link: Token) -> None:
    address = urlsplit(str(link.attrs["href"]))
    if address.scheme or address.netloc or not address.path:
        return
    target = posixpath.normpath(posixpath.join(posixpath.dirname(path), unquote(address.path)))
    if target not in files():  # A file of the source, which an installation does not have.
        del link.attrs["href"]
    elif not is_shown(target):
        link.attrSet("download", "")


def is_shown(path: str) -> bool:
    """Otherwise it is a sample, to be downloaded."""
    return path.endswith((".md", ".png", ".svg"))
