from django.urls import path

from calculations.recording import views

urlpatterns = [path("runs/<int:pk>/record/", views.record, name="record_as_filed")]
