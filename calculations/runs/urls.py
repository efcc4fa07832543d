from django.urls import path

from calculations._journal import views as journal
from calculations._review import views as review
from calculations.runs import _input_views, _together_views, views

urlpatterns = [
    path("runs/<int:pk>/", views.run, name="run"),
    path("runs/<int:pk>/figures/<path:key>/", views.explanation, name="explanation"),
    path("runs/<int:pk>/workpaper/", views.workpaper, name="workpaper"),
    path("runs/<int:pk>/case/", views.case_folder, name="case_folder"),
    path("runs/<int:pk>/inputs/", _input_views.run_inputs, name="run_inputs"),
    path("runs/<int:pk>/tie-outs/", review.tie_outs, name="tie_outs"),
    path("runs/<int:pk>/tie-outs/thresholds/", review.thresholds, name="thresholds"),
    path("runs/<int:pk>/tie-outs/figures/", review.independent_figures, name="independent_figures"),
    path("deferrals/<int:pk>/", journal.deferral, name="deferral"),
    path("deferrals/<int:pk>/export/", journal.export, name="export_journal"),
    path("journal/<int:pk>/", journal.exported, name="journal_export"),
    path("due/", _together_views.due_together, name="due_together"),
    path("schedules/<int:pk>/draft-together/", _together_views.draft_together, name="draft_together"),
    path("standing/", review.charges, name="home_charges"),
    path("runs/<int:pk>/again/", views.again, name="run_again"),
    path("runs/<int:pk>/draft/", views.draft_statement, name="draft_statement"),
]
