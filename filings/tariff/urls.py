from django.urls import path

from filings.tariff import views

urlpatterns = [
    path("tariffs/", views.tariffs, name="tariffs"),
    path("companies/new/", views.edit_company, name="add_company"),
    path("companies/<int:pk>/edit/", views.edit_company, name="edit_company"),
    path("schedules/new/", views.edit_schedule, name="add_schedule"),
    path("schedules/<int:pk>/", views.schedule, name="schedule"),
    path("schedules/<int:pk>/edit/", views.edit_schedule, name="edit_schedule"),
    path("documents/<int:pk>/", views.document, name="document"),
]
