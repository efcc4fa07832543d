from django.urls import path

from calculations._together import views

urlpatterns = [
    path("due/", views.due_together, name="due_together"),
    path("schedules/<int:pk>/draft-together/", views.draft_together, name="draft_together"),
]
