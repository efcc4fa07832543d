from django.urls import path

from filings.statements import _span_views, views

urlpatterns = [
    path("rates/", views.rates, name="rates"),
    path("statements/new/", views.type_in, name="type_statement"),
    path("statements/<int:pk>/rates/", views.change, name="change_typed"),
    path("statements/<int:pk>/spans/", _span_views.spans, name="statement_spans"),
    path("statements/past/", views.past_statements, name="past_statements"),
    path("statements/past/new/", views.enter_past, name="enter_past"),
    path("statements/past/<int:pk>/", views.past_statement, name="past_statement"),
    path("statements/past/<int:pk>/decide/", views.decide_past, name="decide_past"),
    path("statements/past/<int:pk>/withdraw/", views.withdraw_past, name="withdraw_past"),
]
