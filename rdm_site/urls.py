from django.urls import include, path

handler500 = "rdm_site.views._server_error"

urlpatterns = [
    path("health/", include("rdm_site.health")),
    path("manual/", include("rdm_site._manual.views")),
    path("", include("rdm_site.api.urls")),
    path("", include("rdm_site.people.urls")),
    path("", include("rdm_site._setting_up.urls")),
    path("", include("calculations._journal.urls")),
    path("", include("calculations._rate_case.urls")),
    path("", include("calculations._review.urls")),
    path("", include("calculations._together.urls")),
    path("", include("calculations.decoupling.urls")),
    path("", include("calculations.inputs.urls")),
    path("", include("calculations.mechanisms.urls")),
    path("", include("calculations.recording.urls")),
    path("", include("calculations.recoveries.urls")),
    path("", include("calculations.runs.urls")),
    path("", include("calculations.supply.urls")),
    path("", include("filings.audit.urls")),
    path("", include("filings.desk.urls")),
    path("", include("filings.jobs.urls")),
    path("", include("filings.publication.urls")),
    path("", include("filings.statements.urls")),
    path("", include("filings.tariff.urls")),
    path("", include("filings.importing.urls")),
    path("", include("filings.revising.urls")),
    path("", include("filings.workflow.urls")),
]
