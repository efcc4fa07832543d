from django.urls import path

from calculations.decoupling import (
    _after_views,
    _removing_views,
    _restated,
    proposal_views,
    views,
)

urlpatterns = [
    path("rdm/import/", views.import_folder, name="import_case"),
    path("rdm/years/<int:pk>/", views.rate_year, name="rate_year"),
    path("rdm/years/<int:pk>/reconcile/", views.reconcile, name="reconcile"),
    path("rdm/years/<int:pk>/interim/", views.interim, name="interim"),
    path("rdm/years/<int:pk>/opening/", proposal_views.enter_opening, name="enter_opening"),
    path("rdm/years/<int:pk>/filed-rates/", proposal_views.record_statement, name="record_statement"),
    path("rdm/years/<int:pk>/correct/", _after_views.correct, name="correct_rdm"),
    path("rdm/years/<int:pk>/let-flow/", _restated.let_flow_page, name="let_rdm_flow"),
    path("rdm/years/<int:pk>/reinstate/", _after_views.reinstatement, name="reinstate"),
    path("rdm/years/<int:pk>/remove/", _removing_views.remove_rate_year, name="remove_rate_year"),
    path("rdm/<int:pk>/remove/", _removing_views.remove_mechanism, name="remove_mechanism"),
    path("rdm/<int:pk>/classes/new/", _after_views.class_dates, name="add_class_dates"),
    path("rdm/<int:pk>/classes/<int:dates>/", _after_views.class_dates, name="edit_class_dates"),
    path("rdm/schedules/<int:pk>/conform/", _after_views.conform, name="conform"),
    path("rdm/triggers/<int:pk>/", views.decide_trigger, name="decide_trigger"),
    path("rdm/entries/<int:pk>/", proposal_views.proposal, name="proposal"),
    path("rdm/entries/<int:pk>/withdraw/", proposal_views.withdraw, name="withdraw_proposal"),
    path("runs/<int:pk>/what-if/", views.what_if, name="what_if"),
    path("runs/<int:pk>/compare/", views.compare, name="compare_runs"),
    path("runs/<int:pk>/journal/<slug:month>/", views.journal_entry, name="journal_entry"),
    path("runs/<int:pk>/already-filed/", proposal_views.record_run, name="record_run"),
]
