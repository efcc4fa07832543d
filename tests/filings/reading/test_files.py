import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from filings.reading.files import count_pages, originals, read_file, read_source
from filings.reading.sources import Source
from filings.refusal import Refusal
from tests.commands import rdm
from tests.filings.reading.samples import BODY, LEAF, STATEMENT, lines, pdf, zipped

BOOK = pdf(lines(LEAF), [], lines(STATEMENT + "One"), lines(STATEMENT + "Two"))
LOCKED = b"/Encrypt<</Filter/Standard/V 1/R 2/P -4/O(%b)/U(%b)>>/ID[(a)(a)]" % (b"o" * 32, b"u" * 32)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_reads_alike_however_it_was_saved(encoding, line_end):
    pages = read_file(f"{LEAF}\f{LEAF}\f\n".replace("\n", line_end).encode(encoding), "book.txt")
    assert [(page.number, page.header.leaf, page.body) for page in pages] == [
        (n, "41.10", BODY) for n in (1, 2)
    ]


def test_a_stray_windows_byte_leaves_the_rest_of_a_utf_8_file_alone():
    (page,) = read_file(LEAF.encode() + b"5\xa2", "leaf.txt")
    assert page.body == f"{BODY}\n5\u00a2"


def test_a_page_without_text_does_not_sink_its_book():
    source, ticks = Source("book.pdf", BOOK), []
    leaf, scan, statement = read_source(source, lambda: ticks.append(1))
    assert (leaf.body, statement.body, statement.length) == (BODY, "One\n\nTwo", 2)
    assert "no text layer" in scan.cause
    assert count_pages(source) == len(ticks) == 4


def test_each_original_is_a_pdf_of_its_own_and_always_the_same_bytes():
    source = Source("book.pdf", BOOK)
    pages = read_source(source)
    copies = list(originals(source, pages))
    assert [[page.body for page in read_file(copy, "one.pdf")] for copy in copies] == [
        [p.body] for p in pages
    ]
    assert copies == list(originals(source, pages))
    assert not any(b"CreationDate" in copy for copy in copies)


def test_a_pdf_of_one_leaf_is_its_own_original_and_text_has_none():
    for data, expected in ((pdf(lines(LEAF)), pdf(lines(LEAF))), (LEAF.encode(), None)):
        source = Source("leaf", data)
        assert list(originals(source, read_source(source))) == [expected]


def test_values_drawn_apart_from_their_labels_are_read_by_position():
    labels = lines("PSC No:\nLeaf:\nRevision:\nSuperseding Revision:\nInitial Effective Date:")
    values = [(190, y, text) for _, y, text in lines("7\n41.10\n3\n2\nMarch 1, 2019")]
    (page,) = read_file(pdf(labels + values), "form.pdf")
    assert (page.header.leaf, page.header.revision, page.header.superseding_revision) == ("41.10", 3, 2)


def test_threads_can_read_at_once():
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(read_file, [BOOK] * 20, ["book.pdf"] * 20))
    assert results == [read_file(BOOK, "book.pdf")] * 20


def test_a_zip_lists_what_it_cannot_read_and_skips_clutter():
    files = {"a.txt": LEAF, "__MACOSX/._a.txt": "x", "b.pdf": b"%PDF-1.4", "c.zip": zipped({"d.txt": LEAF})}
    pages = read_file(zipped(files), "all.zip")
    assert [page.file for page in pages] == ["all.zip/a.txt", "all.zip/b.pdf", "all.zip/c.zip/d.txt"]
    assert [bool(page.cause) for page in pages] == [False, True, False]


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("empty.txt", b"", "is empty"),
        ("cut.pdf", BOOK[:200], "is damaged"),
        ("locked.pdf", pdf(lines(LEAF), trailer=LOCKED), "has a password"),
        ("error.pdf", b"<html>Not found</html>", "is not one"),
        ("scan.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1", "not a PDF, a zip or plain text"),
        ("leaf.docx", zipped({"word/document.xml": "x"}), "Save it as a PDF"),
        ("long.txt", b"a\f" * 20_001, "over 20,000 pages"),
        ("long.zip", zipped({"a": "a\f" * 15_000, "b": "a\f" * 15_000}), "over 20,000 pages"),
        ("cut.zip", zipped({"a.txt": LEAF})[:-30], "is damaged"),
        ("empty.zip", zipped({}), "holds no files"),
        ("huge.zip", zipped({"inner.zip": zipped({"a.txt": bytes(20_000_000)})}), "expands to over"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_file_is_refused_by_name_and_cause(name, data, cause):
    with pytest.raises(Refusal, match=f"{name}: .*{cause}"):
        read_file(data, name)


@seed(1)
@settings(max_examples=150, deadline=None, database=None)
@given(st.sampled_from([BOOK, zipped({"a.txt": LEAF, "b.pdf": BOOK})]), st.data())
def test_a_damaged_file_is_read_or_refused(data, draw):
    damaged = bytearray(data)
    for place, byte in draw.draw(st.lists(st.tuples(st.integers(0, len(data) - 1), st.integers(0, 255)))):
        damaged[place] = byte
    with suppress(Refusal):
        assert all(page.cause or not page.header.missing for page in read_file(bytes(damaged), "file"))


def test_the_command_prints_what_it_read_and_then_fails_for_the_rest(tmp_path):
    (tmp_path / "book.pdf").write_bytes(BOOK)
    done = rdm("read", tmp_path / "absent.pdf", tmp_path / "book.pdf", "--json")
    leaf, scan, statement = json.loads(done.stdout)
    assert (leaf["leaf"], leaf["status"], leaf["received"]) == ("41.10", "CANCELLED", "2019-01-15")
    assert (scan["page"], scan["leaf"], statement["statement_type"]) == (2, None, "VDER-CR")
    assert "no text layer" in scan["warnings"][0]
    assert done.returncode == 1
    assert "absent.pdf: No such file" in done.stderr


def test_the_command_lists_pages_for_people(tmp_path):
    (tmp_path / "leaf.txt").write_bytes(LEAF.encode())
    listing = rdm("read", tmp_path / "leaf.txt").stdout
    assert "page 1: PSC No. 7, Leaf 41.10, Revision 3, initially effective March 1, 2019" in listing


def test_many_files_come_back_in_order_with_their_refusals(tmp_path):
    paths = [tmp_path / f"{number}.txt" for number in range(25)]
    for number, path in enumerate(paths):
        path.write_bytes(b"" if number == 7 else LEAF.replace("41.10", str(number)).encode())
    done = rdm("read", *paths, "--json")
    assert [page["leaf"] for page in json.loads(done.stdout)] == [str(n) for n in range(25) if n != 7]
    assert "7.txt: The file is empty" in done.stderr
