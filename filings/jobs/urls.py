from django.urls import path

from filings.jobs import views

urlpatterns = [path("jobs/<int:pk>/", views.job, name="job")]
