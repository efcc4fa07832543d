"""Accepting tracked changes, as Word's Accept All does."""

from xml.etree.ElementTree import Element

from filings.reading.numbering import W

_GONE = {f"{W}del", f"{W}moveFrom"}
_TRACKED = _GONE | {f"{W}{name}" for name in ("ins", "moveTo", "cellDel", "cellIns")}
# What a paragraph, run or table was like before a change of format.
_FORMERLY = {f"{W}{name}Change" for name in ("rPr", "pPr", "tblPr", "trPr", "tcPr", "tblGrid", "sectPr")}


def accept_changes(root: Element) -> bool:
    """Says whether there were any."""
    tracked = any(element.tag in _TRACKED for element in root.iter())
    for parent in list(root.iter()):
        if not parent.tag.endswith("Pr"):
            parent[:] = _joined([child for child in parent if not _is_gone(child)])
        parent[:] = [child for child in parent if child.tag not in _FORMERLY]
    return tracked


def _is_gone(element: Element) -> bool:
    marks = (f"{W}trPr/{W}del", f"{W}tcPr/{W}cellDel")
    return element.tag in _GONE or any(element.find(mark) is not None for mark in marks)


def _joined(children: list[Element]) -> list[Element]:
    """A paragraph whose mark was deleted runs on into the next, whose number and format it takes."""
    kept: list[Element] = []
    carried: list[Element] = []
    for child in children:
        if child.tag == f"{W}p":
            content = [each for each in child if each.tag != f"{W}pPr" and each.tag not in _GONE]
            if any(mark.tag in _GONE for mark in child.iterfind(f"{W}pPr/{W}rPr/*")):
                carried += content
                continue
            child[:] = [*child.findall(f"{W}pPr"), *carried, *content]
            carried = []
        elif carried and child.tag in (f"{W}tbl", f"{W}sdt"):
            kept.append(_paragraph(carried))
            carried = []
        kept.append(child)
    return [*kept, _paragraph(carried)] if carried else kept


def _paragraph(content: list[Element]) -> Element:
    paragraph = Element(f"{W}p")
    paragraph.extend(content)
    return paragraph
