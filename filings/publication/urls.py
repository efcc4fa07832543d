from django.urls import include, path

from filings.publication import views

_of_a_filing = [
    path("", views.publication, name="publication"),
    path("counties/", views.notices, name="edit_notices"),
    path("waiver/", views.waiver, name="record_waiver"),
    path("proof/", views.download_proof, name="download_proof"),
    path("proof/new/", views.proof, name="record_proof"),
    path("remove/", views.remove_settlement, name="remove_settlement"),
    path("text/", views.download_notice, name="download_notice"),
]

urlpatterns = [path("filings/<int:pk>/publication/", include(_of_a_filing))]
