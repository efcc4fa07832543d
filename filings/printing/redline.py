"""Word by word, what changed between two texts. Where lines happen to end makes no difference."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import groupby

from filings.printing.markup import Line, Span

_MINUS = r"[-\u2212\u2013]"
_LETTER = r"[^\s$\-\u2010-\u2014]"
# With all its signs, so that neither the old rate nor the new seems to have the other's.
_FIGURE = re.compile(
    rf"(?:\( ?)?(?:(?<![\w%)]){_MINUS})?(?:\$ ?(?:\( ?|{_MINUS} ?)?)?\.?\d[\d.,]*"
    rf"(?: ?[%¢])?(?: ?\))?(?: C[Rr]\b|(?<=\.\d\d){_MINUS}(?=\s))?{_LETTER}*"
)
# A hyphen stands alone, since a line's end may come after it.
_WORD = re.compile(rf"(?:{_FIGURE.pattern}|[$\-\u2010-\u2014]|{_LETTER}+)\s*")
_ALIKE = str.maketrans("\u2018\u2019\u201c\u201d\u2010\u2011\u2012\u2013\u2014", "''\"\"-----")
_MOST_WORDS_COMPARED_FULLY = 4000
# In words.
_COINCIDENCE = 2
_PASSAGE = 8


@dataclass(frozen=True)
class _Word:
    text: str
    line: int
    cell: int


def compare(old: list[Line], new: list[Line]) -> list[Line]:
    """The new text as it is laid out, with insertions marked and deletions put back where they were."""
    marked = _Marking(old, new)
    before, after = (
        ["".join(w.text.split()).translate(_ALIKE) for w in words] for words in (marked.before, marked.after)
    )
    old_at = new_at = 0
    changes = _figure_for_figure(marked, before, after)
    if changes is None:
        matcher = SequenceMatcher(None, before, after, autojunk=len(after) > _MOST_WORDS_COMPARED_FULLY)
        changes = _without_coincidences([at for kind, *at in matcher.get_opcodes() if kind != "equal"])
    for index, (old_start, old_end, start, end) in enumerate(changes):
        room = range(
            old_at - old_start, (changes[index + 1][0] if changes[index + 1 :] else len(before)) - old_end + 1
        )
        shift = 0
        if old_start == old_end:
            shift = _to_whole_lines(marked.after, after, start, end, room)
        elif start == end:
            shift = _to_whole_lines(marked.before, before, old_start, old_end, room)
        marked.keep(old_at, old_start + shift, new_at, start + shift)
        old_at, new_at = old_end + shift, end + shift
        marked.change(old_start + shift, old_at, start + shift, new_at)
    marked.keep(old_at, len(before), new_at, len(after))
    return marked.lines()


def _figure_for_figure(marked: "_Marking", before: list[str], after: list[str]) -> list[list[int]] | None:
    """Where only figures changed, each is set against the one in its place, whatever others it equals."""
    if [(w.line, w.cell) for w in marked.before] != [(w.line, w.cell) for w in marked.after]:
        return None
    changed = [n for n, word in enumerate(after) if word != before[n]]
    if all(_FIGURE.match(before[n]) and _FIGURE.match(after[n]) for n in changed):
        return [[n, n + 1, n, n + 1] for n in changed]
    return None


def _without_coincidences(changes: list[list[int]]) -> list[list[int]]:
    """A word or two that a rewritten passage happens to share with the old would only chop it up."""
    joined = changes[:1]
    for change in changes[1:]:
        last = joined[-1]
        if change[0] - last[1] <= _COINCIDENCE and min(_size(last), _size(change)) >= _PASSAGE:
            last[1], last[3] = change[1], change[3]
        else:
            joined.append(change)
    return joined


def _size(change: list[int]) -> int:
    old_start, old_end, start, end = change
    return max(old_end - old_start, end - start)


def has_changes(lines: list[Line]) -> bool:
    return any(span.mark for line in lines for cell in line.cells for span in cell)


def _words(lines: list[Line]) -> list[_Word]:
    return [
        _Word(word, down, across)
        for down, line in enumerate(lines)
        for across, cell in enumerate(line.cells)
        for word in _WORD.findall("".join(span.text for span in cell) + " ")
    ]


def _to_whole_lines(words: list[_Word], keys: list[str], start: int, end: int, room: range) -> int:
    """Where lines open alike, an added or removed one may have been found a few words off. Says how many."""
    for shift in sorted(room, key=abs):
        if _opens_line(words, start + shift) and _opens_line(words, end + shift):
            low, high = min(shift, 0), max(shift, 0)
            if keys[start + low : start + high] == keys[end + low : end + high]:
                return shift
    return 0


def _by_cell(words: list[_Word]) -> list[list[_Word]]:
    return [list(group) for _, group in groupby(words, key=lambda word: (word.line, word.cell))]


def _opens_line(words: list[_Word], index: int) -> bool:
    return index in (0, len(words)) or words[index - 1].line != words[index].line


def _ends_row(lines: list[Line], words: list[_Word], start: int, end: int) -> bool:
    """Whether the words begin within a table's row, and run to the end of a line."""
    return not _opens_line(words, start) and _opens_line(words, end) and lines[words[start].line].in_table


def _trimmed(spans: list[Span]) -> list[Span]:
    """A space at the end of a table's cell would make the cell wrap."""
    return [*spans[:-1], *(replace(last, text=last.text.rstrip()) for last in spans[-1:])]


class _Marking:
    def __init__(self, old: list[Line], new: list[Line]) -> None:
        self.old, self.new = old, new
        self.before, self.after = _words(old), _words(new)
        self._cells: dict[tuple[int, int], list[Span]] = defaultdict(list)
        self._struck: dict[int, list[Line]] = defaultdict(list)  # By the new line that they come before.

    def put(self, words: list[_Word], mark: str, at: _Word | None = None) -> None:
        for word in words:
            place = at or word
            spans = self._cells[place.line, place.cell]
            if spans and spans[-1].mark == mark:
                spans[-1] = Span(spans[-1].text + word.text, mark)
            else:
                spans.append(Span(word.text, mark))

    def keep(self, old_start: int, old_end: int, start: int, end: int) -> None:
        """The same figure in another column of a table is another rate."""
        for was, word in zip(self.before[old_start:old_end], self.after[start:end], strict=True):
            above, line = self.old[was.line], self.new[word.line]
            moved = was.cell != word.cell and len(above.cells) == len(line.cells)
            if moved:
                self.put([was], "del", replace(word, cell=was.cell))
            self.put([word], "ins" if moved else "")

    def change(self, old_start: int, old_end: int, start: int, end: int) -> None:
        removed, added = _by_cell(self.before[old_start:old_end]), _by_cell(self.after[start:end])
        if _ends_row(self.old, self.before, old_start, old_end) and _ends_row(
            self.new, self.after, start, end
        ):
            self._change_row(removed, start, end)
            return
        if len(removed) == len(added):
            # Each old rate goes beside the one that takes its place.
            for gone, come in zip(removed, added, strict=True):
                self.put(gone, "del", come[0])
                self.put(come, "ins")
            return
        index = old_start
        for _, group in groupby(self.before[old_start:old_end], key=lambda word: word.line):
            words = list(group)
            opens, closes = _opens_line(self.before, index), _opens_line(self.before, index + len(words))
            if opens and closes and _opens_line(self.after, start):
                self._strike(self.old[words[0].line], start)
            else:
                trails = start == len(self.after) or (start > 0 and not opens and not added)
                self.put(words, "del", self.after[start - trails] if self.after else None)
            index += len(words)
        self.put(self.after[start:end], "ins")

    def _change_row(self, removed: list[list[_Word]], start: int, end: int) -> None:
        """Old rates stay in their rows and columns, however many cells the row has gained or lost."""
        kept, row = self.after[start - 1], removed[0][0].line
        last = len(self.new[kept.line].cells) - 1
        for cell in (each for each in removed if each[0].line == row):
            self.put(cell, "del", replace(kept, cell=max(kept.cell, min(cell[0].cell, last))))
        for line in dict.fromkeys(each[0].line for each in removed if each[0].line != row):
            self._strike(self.old[line], end)
        self.put(self.after[start:end], "ins")

    def _strike(self, line: Line, start: int) -> None:
        cells = [[Span(span.text, "del") for span in cell] for cell in line.cells]
        ahead_of = self.after[start].line if start < len(self.after) else len(self.new)
        self._struck[ahead_of].append(replace(line, cells=cells))

    def lines(self) -> list[Line]:
        lines = []
        for down, line in enumerate(self.new):
            cells = [_trimmed(self._cells[down, across]) for across in range(len(line.cells))]
            lines += [*self._struck[down], replace(line, cells=cells)]
        return lines + self._struck[len(self.new)]
