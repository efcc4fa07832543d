from django.urls import path

from calculations.inputs import _typed_views, _workbook_views, views

urlpatterns = [
    path("inputs/<int:pk>/", views.uploads, name="uploads"),
    path("inputs/<int:pk>/<slug:table>/", views.choose_file, name="choose_file"),
    path("inputs/<int:pk>/<slug:table>/template/", views.download_template, name="table_template"),
    path("inputs/<int:pk>/<slug:table>/grid/", _typed_views.input_grid, name="input_grid"),
    path("workbooks/<int:pk>/", _workbook_views.upload_workbook, name="upload_workbook"),
    path("uploads/<int:pk>/", views.upload, name="upload"),
    path("uploads/<int:pk>/file/", views.original, name="upload_file"),
    path("uploads/<int:pk>/confirm/<int:after_version>/", views.confirm, name="confirm_upload"),
    path("uploads/<int:pk>/discard/", views.discard, name="discard_upload"),
    path("uploads/<int:pk>/withdraw/", views.withdraw, name="withdraw_upload"),
    path("uploads/by-hash/<slug:sha256>/<int:row>/", views.source_row, name="source_row"),
    path("aliases/<int:pk>/forget/", views.forget_alias, name="forget_alias"),
]
