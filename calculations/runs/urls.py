from django.urls import path

from calculations.runs import _input_views, views

urlpatterns = [
    path("runs/<int:pk>/", views.run, name="run"),
    path("runs/<int:pk>/figures/<path:key>/", views.explanation, name="explanation"),
    path("runs/<int:pk>/workpaper/", views.workpaper, name="workpaper"),
    path("runs/<int:pk>/case/", views.case_folder, name="case_folder"),
    path("runs/<int:pk>/inputs/", _input_views.run_inputs, name="run_inputs"),
    path("runs/<int:pk>/again/", views.again, name="run_again"),
    path("runs/<int:pk>/draft/", views.draft_statement, name="draft_statement"),
]
