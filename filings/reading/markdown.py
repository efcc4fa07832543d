"""An imported body as Markdown to edit. Clause numbers stay as text, so that no renderer renumbers them."""

import re
from collections.abc import Sequence

from filings.reading._body import model
from filings.reading._body.convert import blocks_in_pdf, blocks_in_text, is_marked_up
from filings.reading._body.figures import LABEL
from filings.reading.parse import read_page
from filings.reading.pdf import open_pdf
from filings.reading.sources import Source


def editable_body(body: str, original: bytes | None = None) -> str:
    """Give the original PDF where there is one: only it knows where columns and indents are."""
    if blocks := _blocks_of_original(body, original):
        return model.as_markdown(blocks)
    return _from_marked_up(body) if is_marked_up(body) else model.as_markdown(blocks_in_text(body))


def _blocks_of_original(
    body: str, original: bytes | None, doubts: list[str] | None = None
) -> list[model.Block] | None:
    if not original:
        return None
    with open_pdf(Source("The original page", original)) as pdf:
        numbers = range(1, pdf.length + 1)
        body = body or "\n".join(read_page(pdf.text(number) or "", "", 1).body for number in numbers)
        return blocks_in_pdf(body, pdf, numbers, doubts=doubts)


def indented(line: str, depth: int) -> str:
    return "  " * min(depth, model.DEEPEST_INDENT) + line


def escaped(text: str) -> str:
    """One line of Markdown that shows exactly this text."""
    return model.escaped(text)


def table(rows: Sequence[Sequence[str]]) -> str:
    """From cells that are already Markdown. A first row that holds amounts is not a heading."""
    return model.pipe_table(rows, 0 if any(map(model.is_value, rows[0])) else 1)


def _from_marked_up(body: str) -> str:
    """Text that another tool has already made into Markdown, with a bullet ahead of each clause number."""
    blocks: list[str] = []
    above = ""
    for line in map(str.strip, body.split("\n")):
        line = model.kept_number(re.sub(rf"^[-*] +(?={LABEL}\s)", "", line))
        if line.startswith("|") and above.startswith("|"):
            blocks[-1] += f"\n{line}"
        else:
            blocks.append(line)
        above = line
    return "\n\n".join(filter(None, blocks))
