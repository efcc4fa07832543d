from django.urls import path

from calculations._rate_case import views

urlpatterns = [
    path("schedules/<int:pk>/rate-cases/", views.listing, name="rate_cases"),
    path("schedules/<int:pk>/rate-cases/new/", views.start, name="start_rate_case"),
    path("rate-cases/<int:pk>/", views.case, name="rate_case"),
    path("rate-cases/<int:pk>/edit/", views.edit, name="edit_rate_case"),
    path("rate-cases/<int:pk>/workbook/", views.workbook, name="rate_case_workbook"),
    path("rate-cases/<int:pk>/uploaded/", views.uploaded_workbook, name="rate_case_upload"),
    path("rate-cases/<int:pk>/changes/", views.changes_workbook, name="rate_case_changes"),
    path("rate-cases/<int:pk>/checks/", views.case_checks, name="rate_case_checks"),
    path("rate-cases/<int:pk>/reason/", views.give_reason, name="rate_case_reason"),
    path("rate-cases/<int:pk>/send/", views.send, name="send_rate_case"),
    path("rate-cases/<int:pk>/approve/", views.approve, name="approve_rate_case"),
    path("rate-cases/<int:pk>/release/", views.release, name="release_rate_case"),
]
