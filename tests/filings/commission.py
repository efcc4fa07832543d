"""Invented Commission pages, and a short way to get them into the register."""

from filings.importing.services import confirm_import, start_import
from filings.jobs.queue import finish
from filings.tariff.models import Document
from tests.filings.reading import samples

COMPANY = "Example Gas and Electric Corporation"


def leaf(
    number="12", revision=0, supersedes="", effective="01/01/2015", body="1. The charge is $5.00.", **rest
):
    return _page(
        f"LEAF: {number}",
        f"REVISION: {revision}",
        f"SUPERSEDING REVISION: {supersedes}",
        effective,
        body,
        **rest,
    )


def statement(kind="RDM", number=1, effective="01/01/2015", body="Decoupling surcharge $0.00123", **rest):
    return _page(f"STATEMENT TYPE: {kind}", f"STATEMENT NO. {number}", "", effective, body, **rest)


def _page(
    first,
    second,
    third,
    effective,
    body,
    *,
    status="",
    notes=(),
    case="",
    company=COMPANY,
    psc="19 ELECTRICITY",
):
    lines = [
        status and f"Received: 11/20/2014 Status: {status}\nEffective Date: {effective}",
        f"PSC NO: {psc} {first}",
        f"{company} {second}",
        f"INITIAL EFFECTIVE DATE: {effective} {third}",
        case and f"Issued in compliance with Order in Case {case}, dated October 1, 2014.",
        body,
        "Issued by Vice President, Rates, Example, NY",
        *notes,
    ]
    return "\n".join(filter(None, lines))


def as_pdf(*pages):
    return samples.pdf(*map(samples.lines, pages))


def previewed(by, *contents, **options):
    """Each content is a file: text, or the bytes of a PDF or zip."""
    files = [
        (f"file-{n}", each.encode() if isinstance(each, str) else each) for n, each in enumerate(contents)
    ]
    batch = start_import(by=by, files=files, **options)
    finish(batch.job)
    return batch


def imported(by, *contents, **options):
    batch = previewed(by, *contents, **options)
    finish(confirm_import(by=by, batch=batch))
    return batch


def stored(series, number):
    return Document.objects.numbered().get(series=series, number=number)
