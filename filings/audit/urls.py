from django.urls import path

from filings.audit import views

urlpatterns = [
    path("audit/", views.log, name="audit_log"),
    path("audit/export/", views.export, name="export_audit_log"),
    path("audit/<int:number>/", views.event, name="audit_event"),
]
