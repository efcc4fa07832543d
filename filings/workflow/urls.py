from django.urls import include, path

from filings.workflow import views

_of_a_filing = [
    path("", views.filing, name="filing"),
    path("pages/", views.pages, name="filing_pages"),
    path("files/<int:index>/", views.file, name="filing_file"),
    path("package/", views.download_package, name="filing_package"),
    path("edit/", views.edit, name="edit_filing"),
    path("statements/<int:document>/edit/", views.edit_statement, name="edit_statement"),
    path("move/", views.move, name="move_filing"),
    path("abandon/", views.abandon, name="abandon_filing"),
    path("send/", views.send, name="send_filing"),
    path("decide/", views.decide, name="decide_filing"),
    path("release/", views.release, name="release_filing"),
    path("record/", views.record_filed, name="record_filing"),
]

urlpatterns = [
    path("filings/", views.filings, name="filings"),
    path("filings/<int:pk>/", include(_of_a_filing)),
]
