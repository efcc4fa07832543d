from datetime import date

from filings.jobs.claims import Claim
from filings.jobs.queue import job_task
from filings.tariff import book
from filings.tariff.models import Schedule


@job_task
def typeset_book(claim: Claim) -> None:
    """Each page is stored as it is made, so an interrupted job goes on where it stopped."""
    schedule = Schedule.objects.get(pk=claim.job.arguments["schedule"])
    documents = list(book.without_pages(schedule, date.fromisoformat(claim.job.arguments["day"])))
    for done, document in enumerate(documents):
        claim.progress(100 * done // len(documents), f"Typesetting {document}")
        book.page_of(document)
    with claim.finishing():
        claim.result_url = f"{claim.job.back_url}&download=1"
