from django.urls import include, path

from calculations.mechanisms import views

_of_a_mechanism = [
    path("", views.mechanism, name="mechanism"),
    path("settings/", views.edit_mechanism, name="edit_mechanism"),
    path("terms/new/", views.add_terms, name="add_terms"),
    path("terms/<int:replaces>/correct/", views.add_terms, name="correct_terms"),
    path("years/new/", views.add_rate_year, name="add_rate_year"),
    path("adjustments/", views.adjustments, name="adjustments"),
    path("adjustments/new/", views.edit_adjustment, name="add_adjustment"),
    path("adjustments/proration/", views.add_proration, name="add_proration"),
    path("adjustments/<int:adjustment>/", views.edit_adjustment, name="edit_adjustment"),
    path("migrations/new/", views.edit_migration, name="add_migration"),
    path("migrations/<int:migration>/", views.edit_migration, name="edit_migration"),
]

urlpatterns = [
    path("rdm/", views.mechanisms, name="mechanisms"),
    path("rdm/new/", views.add_mechanism, name="add_mechanism"),
    path("rdm/<int:pk>/", include(_of_a_mechanism)),
    path("rdm/terms/<int:pk>/", views.terms, name="terms"),
    path("rdm/years/<int:pk>/edit/", views.edit_rate_year, name="edit_rate_year"),
    path("rdm/years/<int:pk>/tests/", views.edit_modification_test, name="edit_modification_test"),
    path("rdm/migrations/<int:pk>/", views.migration, name="migration"),
    path("rdm/migrations/<int:pk>/sales/new/", views.edit_sales, name="add_sales"),
    path("rdm/migrations/<int:pk>/sales/<int:sales>/", views.edit_sales, name="edit_sales"),
]
