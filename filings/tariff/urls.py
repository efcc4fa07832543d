from django.urls import include, path

from filings.tariff.models import Document
from filings.tariff.views import _confirming, _rates, browsing, documents, setup

_of_a_schedule = [
    path("", browsing.schedule, name="schedule"),
    path("edit/", setup.edit_schedule, name="edit_schedule"),
    path("statements/", browsing.schedule, {"kind": Document.Kind.STATEMENT}, name="schedule_statements"),
    path("supplements/", browsing.supplements, name="supplements"),
    path("changes/", browsing.changes, name="schedule_changes"),
    path("doubts/", browsing.doubts, name="schedule_doubts"),
    path("rates-in-force/", _rates.workbook, name="rates_in_force"),
    path("book/", browsing.whole_book, name="book"),
    path("timeline/<slug:kind>/<path:name>/", documents.timeline, name="timeline"),
]

_of_a_document = [
    path("", documents.document, name="document"),
    path("pictures/", documents.pictures, name="document_pictures"),
    path("rates/", _rates.of_document, name="document_rates"),
    path("rates/<int:number>/", _rates.history, name="rate_history"),
    path("text/", documents.text, name="document_text"),
    path("pdf/", documents.pdf, name="document_pdf"),
    path("pdf/approved/", documents.pdf, {"approved": True}, name="approved_pdf"),
    path("notes/new/", documents.add_note, name="add_note"),
    path("conflicts/<slug:day>/", documents.settle, name="settle_conflict"),
]

urlpatterns = [
    path("rates/changes/<int:pk>/", _confirming.rate_change, name="rate_change"),
    path("tariffs/", setup.tariffs, name="tariffs"),
    path("tariffs/search/", browsing.search, name="tariff_search"),
    path("tariffs/cases/", browsing.cases, name="tariff_cases"),
    path("tariffs/cases/<slug:number>/", browsing.case, name="tariff_case"),
    path("companies/new/", setup.edit_company, name="add_company"),
    path("companies/<int:pk>/edit/", setup.edit_company, name="edit_company"),
    path("schedules/new/", setup.edit_schedule, name="add_schedule"),
    path("schedules/<int:pk>/", include(_of_a_schedule)),
    path("documents/<int:pk>/", include(_of_a_document)),
    path("documents/notes/<int:pk>/remove/", documents.remove_note, name="remove_note"),
    path("documents/redline/", documents.choose_redline, name="choose_redline"),
    path("documents/redline/<int:old>/<int:new>/", documents.redline, name="redline"),
    path("documents/redline/<int:old>/<int:new>/pdf/", documents.redline_file, name="redline_pdf"),
]
