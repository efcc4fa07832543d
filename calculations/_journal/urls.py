from django.urls import path

from calculations._journal import views

urlpatterns = [
    path("deferrals/<int:pk>/", views.deferral, name="deferral"),
    path("deferrals/<int:pk>/export/", views.export, name="export_journal"),
    path("journal/<int:pk>/", views.exported, name="journal_export"),
]
