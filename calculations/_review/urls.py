from django.urls import path

from calculations._review import views

urlpatterns = [
    path("runs/<int:pk>/tie-outs/", views.tie_outs, name="tie_outs"),
    path("runs/<int:pk>/tie-outs/thresholds/", views.thresholds, name="thresholds"),
    path("runs/<int:pk>/tie-outs/figures/", views.independent_figures, name="independent_figures"),
    path("standing/", views.charges, name="home_charges"),
]
