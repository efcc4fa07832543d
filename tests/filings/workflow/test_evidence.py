import csv
import hashlib
from io import BytesIO, StringIO
from zipfile import ZipFile

import pytest

from filings.refusal import Refusal
from filings.workflow import package, transitions
from filings.workflow.registry import Source
from tests.helpers import approved, draft_filing, filed, fresh


def unzipped(content):
    with ZipFile(BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rows(content):
    return list(csv.DictReader(StringIO(content.decode("utf-8-sig"))))


def test_the_evidence_is_apart_from_the_uploads_and_its_manifest_holds(filing, analyst, manager, monkeypatch):
    monkeypatch.setattr(Source, "evidence", lambda self, document: {"case/terms.toml": b"x = 1"})
    files = unzipped(package.released(filed(filing, analyst, manager)).content)
    assert list(files) == [
        "PSC-19-SBC-Statement-1.pdf",
        "PSC-19-Transmittal-Letter.pdf",
        "not-for-upload/evidence.zip",
    ]
    evidence = unzipped(files["not-for-upload/evidence.zip"])
    manifest = evidence.pop("SHA256SUMS").decode().splitlines(keepends=True)
    assert set(manifest) == {
        f"{hashlib.sha256(data).hexdigest()}  {name}\n" for name, data in evidence.items()
    }
    assert evidence["SBC-Statement-1/case/terms.toml"] == b"x = 1"
    assert evidence["approved/PSC-19-SBC-Statement-1.pdf"] == files["PSC-19-SBC-Statement-1.pdf"]
    listing = "".join(line.replace("approved/", "") for line in manifest if "  approved/" in line)
    (approval,) = rows(evidence["approvals.csv"])
    assert (approval["by"], approval["digest"]) == ("manager", hashlib.sha256(listing.encode()).hexdigest())


def test_the_checks_of_each_stage_are_in_the_evidence_with_their_reasons(filing, schedule, analyst, manager):
    second = filed(draft_filing(schedule, analyst), analyst, manager)
    checks = rows(unzipped(package.evidence(second).content)["checks.csv"])
    assert [(row["stage"], row["code"], row["reason"]) for row in checks] == [
        (stage, "filing.clash", "Expected.") for stage in ("sending", "approval", "release")
    ]


def test_the_evidence_comes_with_release_and_never_changes(filing, analyst, manager, clock):
    with pytest.raises(Refusal, match="approved and made ready to file"):
        package.evidence(approved(filing, analyst, manager))
    transitions.release(by=analyst, filing=filing)
    first = package.released(fresh(filing))
    clock("2015-01-01")
    assert package.released(fresh(filing)) == first
