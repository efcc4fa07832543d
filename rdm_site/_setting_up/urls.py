from django.urls import path

from rdm_site._setting_up import first_run, views

urlpatterns = [
    path("set-up/", views.start, name="set_up"),
    path("set-up/<slug:step>/", views.step, name="set_up_step"),
    path("rdm/years/<int:pk>/first-run/", first_run.first_run, name="first_run"),
]
