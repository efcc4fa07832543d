from django.urls import path

from filings.importing import views

urlpatterns = [
    path("imports/", views.imports, name="imports"),
    path("imports/new/", views.start, name="start_import"),
    path("imports/<int:pk>/", views.batch, name="import"),
    path("imports/<int:pk>/confirm/", views.confirm, name="confirm_import"),
    path("imports/<int:pk>/again/", views._read_again, name="read_again"),
    path("imports/pages/<int:pk>/", views.correct, name="correct_copy"),
    path("imports/pages/<int:pk>/leave-out/", views.leave_out, name="leave_out_copy"),
    path("imports/pages/<int:pk>/original/", views.original, name="copy_original"),
]
