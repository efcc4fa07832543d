from django.urls import include, path

from calculations.supply import _after_filing, views, worksheet_views
from calculations.supply._refunds.views import factor_refund

_ACTUAL = {"actual": True}
_of_a_supply = [
    path("", views.supply, name="supply"),
    path("edit/", views.edit_supply, name="edit_supply"),
    path("terms/new/", views.add_terms, name="add_supply_terms"),
    path("proration/", views.proration, name="proration"),
    path("refund/", factor_refund, name="factor_refund"),
    path("months/<slug:month>/", worksheet_views.worksheet, name="worksheet"),
    path("months/<slug:month>/calculate/", worksheet_views.calculate, name="calculate_charge"),
    path("months/<slug:month>/actual/", worksheet_views.worksheet, _ACTUAL, name="actual_costs"),
    path("months/<slug:month>/replace/", worksheet_views.calculate, _ACTUAL, name="calculate_replacement"),
]

urlpatterns = [
    path("charges/", views.charges, name="charges"),
    path("charges/runs/<int:pk>/let-flow/", _after_filing.let_flow_page, name="let_refund_flow"),
    path("charges/gas/new/", views.edit_supply, name="add_supply"),
    path("charges/gas/<int:pk>/", include(_of_a_supply)),
    path("charges/gas/template/", worksheet_views.purchases_template, name="purchases_template"),
    path("charges/gas/terms/<int:pk>/", views.edit_terms, name="edit_supply_terms"),
    path("charges/gas/worksheets/<int:pk>/purchases/", worksheet_views.purchases, name="purchases_file"),
]
