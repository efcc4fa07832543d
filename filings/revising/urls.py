from django.urls import path

from filings.revising import _unrecording, editor, views

urlpatterns = [
    path("schedules/<int:pk>/drafts/", views.listing, name="drafts"),
    path("schedules/<int:pk>/leaves/new/", views.insert_leaf, name="insert_leaf"),
    path("schedules/<int:pk>/leaves/<str:leaf>/revise/", views.revise_leaf, name="revise_leaf"),
    path("schedules/<int:pk>/supplements/new/", views.supplement, name="draft_supplement"),
    path(
        "schedules/<int:pk>/supplements/record/",
        views.supplement,
        {"already_filed": True},
        name="record_supplement",
    ),
    path("documents/<int:pk>/unrecord/", _unrecording.page, name="unrecord_supplement"),
    path("documents/<int:pk>/revise/", views.revise_from, name="revise_from"),
    path("drafts/<int:pk>/", editor.edit, name="edit_draft"),
    path("drafts/<int:pk>/preview/", editor.preview, name="preview_draft"),
    path("drafts/<int:pk>/beside/", editor._beside_page, name="draft_beside_page"),
    path("drafts/<int:pk>/discard/", views.discard, name="discard_draft"),
    path("drafts/<int:pk>/take-out/", views.take_out, name="take_out_draft"),
]
