"""A large file is read by another process, with the same outcome."""

from io import BytesIO
from tempfile import TemporaryFile

import pytest

from calculations.inputs._packing import packing
from calculations.intake import _apart
from calculations.intake._pointer import NO_POINTER
from calculations.intake.names import Names
from calculations.intake.rdm_tables import TABLES
from calculations.intake.reader import read_table
from filings.refusal import Refusal

GOOD = b"month,class,component,amount\n" + b"2024-01,SC1,energy_charge,1.25\n" * 800


def outcome(read, file):
    try:
        return read(file, "bills.csv", TABLES["billed"], Names(), pointer=NO_POINTER)
    except Refusal as refusal:
        return type(refusal), vars(refusal)


@pytest.fixture(autouse=True)
def _every_file_is_large(monkeypatch):
    monkeypatch.setattr(_apart, "LEAST_BYTES", 1)


@pytest.mark.parametrize(
    "content",
    [GOOD, GOOD + b"2024-02,SC1,energy_charge,much\n", GOOD.replace(b"class", b"thing")],
    ids=["good", "a bad row", "a missing column"],
)
def test_it_gives_or_refuses_what_the_reader_does(content):
    assert outcome(_apart.read_apart, BytesIO(content)) == outcome(read_table, BytesIO(content))


def test_a_file_is_packed_whole_while_it_is_read():
    with TemporaryFile() as file:
        file.write(GOOD)
        with packing(file) as packed:
            [row] = outcome(_apart.read_apart, file).rows
            assert (row["amount"], packed().read()) == (1000, GOOD)
        file.seek(0)
        assert file.read() == GOOD
