from functools import cache
from typing import Any, NoReturn

from django.urls import path, re_path
from drf_spectacular.generators import SchemaGenerator
from rest_framework.decorators import api_view, schema
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from rdm_site.api.v1 import (
    _journal,
    _recoveries,
    _sign_offs,
    _surcharges,
    charges,
    desk,
    documents,
    filings,
    gas,
    imports,
    jobs,
    leaves,
    mechanisms,
    proposals,
    runs,
    schedules,
    statements,
    terms,
    uploads,
)

RESOURCES = {
    "adjustments": mechanisms.Adjustments,
    "allocators": _surcharges.Allocators,
    "approved-sums": _surcharges.ApprovedSums,
    "audit-events": desk.AuditEvents,
    "charges": charges.Charges,
    "companies": schedules.Companies,
    "cost-periods": _recoveries.CostPeriods,
    "cost-reconciliations": _recoveries.CostReconciliations,
    "documents": documents.Documents,
    "draft-leaves": leaves.DraftLeaves,
    "draft-statements": statements.DraftStatements,
    "duties": desk.Duties,
    "filing-comments": filings.FilingComments,
    "filings": filings.Filings,
    "gas-supply-charges": gas.GasSupplyCharges,
    "gas-supply-terms": gas.GasSupplyTerms,
    "gas-worksheets": gas.GasWorksheets,
    "imports": imports.Imports,
    "interest-rates": _surcharges.InterestRates,
    "jobs": jobs.Jobs,
    "journal-entries": _journal.JournalEntries,
    "mechanism-presets": terms.Presets,
    "mechanism-terms": terms.AllTerms,
    "mechanisms": mechanisms.Mechanisms,
    "migration-sales": mechanisms.SalesOfMigrations,
    "migrations": mechanisms.Migrations,
    "modification-tests": mechanisms.ModificationTests,
    "opening-balances": proposals.OpeningBalances,
    "past-statements": statements.PastStatements,
    "rate-changes": _sign_offs.RateChanges,
    "rate-years": mechanisms.RateYears,
    "recorded-rates": proposals.RecordedRates,
    "runs": runs.Runs,
    "schedules": schedules.Schedules,
    "surcharge-terms": _surcharges.AllSurchargeTerms,
    "surcharges": _surcharges.Surcharges,
    "triggers": proposals.Triggers,
    "uploads": uploads.Uploads,
}


@cache
def openapi() -> Any:
    return SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]


@api_view()
@schema(None)
def openapi_view(request: Request) -> Response:
    return Response(openapi())


@api_view(["GET", "POST", "PUT", "PATCH", "DELETE"])
@schema(None)
def no_such_route(request: Request) -> NoReturn:
    raise NotFound("There is no such route. Each ends in a slash, and /api/docs/ lists them.")


router = SimpleRouter(use_regex_path=False)
for prefix, resource in RESOURCES.items():
    router.register(prefix, resource, basename=prefix)

urlpatterns = [
    *router.urls,
    path("me/", desk.Me.as_view({"get": "retrieve"}, basename="me"), name="me"),
    path("schema/", openapi_view, name="schema"),
    re_path("", no_such_route),
]
