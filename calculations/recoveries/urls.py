from django.urls import path

from calculations.recoveries import _views, views
from calculations.recoveries._surcharges import urls as surcharges

urlpatterns = [
    *surcharges.urlpatterns,
    path("charges/recoveries/new/<slug:charge>/", views.add, name="add_recovery"),
    path("charges/recoveries/<int:pk>/", views.recovery, name="recovery"),
    path("charges/recoveries/<int:pk>/edit/", views.edit, name="edit_recovery"),
    path("charges/recoveries/<int:pk>/periods/new/", views.add_period, name="add_period"),
    path("charges/recoveries/<int:pk>/correct/", _views.correct, name="correct_recovery"),
    path("charges/recoveries/<int:pk>/let-flow/", _views.let_flow, name="let_recovery_flow"),
    path("charges/runs/<int:pk>/approve/", _views.approve, name="approve_run"),
    path("charges/runs/<int:pk>/withdraw/", _views.withdraw, name="withdraw_run_approval"),
    path("charges/periods/<int:pk>/", views.edit_period, name="edit_period"),
    path("charges/periods/<int:pk>/remove/", views.remove_period, name="remove_period"),
    path("charges/periods/<int:pk>/calculate/<slug:purpose>/", views.calculate, name="calculate_period"),
]
