from django.urls import path

from calculations.decoupling import proposal_views, views

urlpatterns = [
    path("rdm/import/", views.import_folder, name="import_case"),
    path("rdm/years/<int:pk>/", views.rate_year, name="rate_year"),
    path("rdm/years/<int:pk>/reconcile/", views.reconcile, name="reconcile"),
    path("rdm/years/<int:pk>/interim/", views.interim, name="interim"),
    path("rdm/years/<int:pk>/opening/", proposal_views.enter_opening, name="enter_opening"),
    path("rdm/years/<int:pk>/filed-rates/", proposal_views.record_statement, name="record_statement"),
    path("rdm/triggers/<int:pk>/", views.decide_trigger, name="decide_trigger"),
    path("rdm/entries/<int:pk>/", proposal_views.proposal, name="proposal"),
    path("rdm/entries/<int:pk>/withdraw/", proposal_views.withdraw, name="withdraw_proposal"),
    path("runs/<int:pk>/what-if/", views.what_if, name="what_if"),
    path("runs/<int:pk>/compare/", views.compare, name="compare_runs"),
    path("runs/<int:pk>/journal/<slug:month>/", views.journal_entry, name="journal_entry"),
    path("runs/<int:pk>/already-filed/", proposal_views.record_run, name="record_run"),
]
