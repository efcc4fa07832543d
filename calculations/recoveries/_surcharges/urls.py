from django.urls import path

from calculations.recoveries._surcharges import company_views, views

urlpatterns = [
    path("charges/surcharges/new/", views.choose, name="choose_surcharge"),
    path("charges/surcharges/new/<slug:preset>/", views.add, name="add_surcharge"),
    path("charges/surcharges/<int:pk>/", views.surcharge, name="surcharge"),
    path("charges/surcharges/<int:pk>/beside/<slug:preset>/", views.add, name="add_component"),
    path("charges/surcharges/<int:pk>/edit/", views.edit, name="edit_surcharge"),
    path("charges/surcharges/<int:pk>/remove/", views.remove, name="remove_surcharge"),
    path("charges/surcharges/<int:pk>/calculate/", views.calculate, name="calculate_surcharge"),
    path("charges/surcharges/<int:pk>/dates/", views.other_dates, name="surcharge_dates"),
    path("charges/surcharges/<int:pk>/terms/", views.add_terms, name="add_surcharge_terms"),
    path("charges/surcharges/<int:pk>/sums/", views.add_sum, name="add_approved_sum"),
    path("charges/surcharge-terms/<int:pk>/", views.terms, name="surcharge_terms"),
    path("charges/surcharge-terms/<int:pk>/edit/", views.edit_terms, name="edit_surcharge_terms"),
    path("charges/surcharge-terms/<int:pk>/remove/", views.remove_terms, name="remove_surcharge_terms"),
    path("charges/sums/<int:pk>/", views.edit_sum, name="edit_approved_sum"),
    path("charges/companies/<int:pk>/", company_views.allocators, name="allocators"),
    path("charges/companies/<int:pk>/allocators/", company_views.add_allocator, name="add_allocator"),
    path("charges/companies/<int:pk>/interest/", company_views.add_interest_rate, name="add_interest_rate"),
    path("charges/allocators/<int:pk>/", company_views.edit_allocator, name="edit_allocator"),
    path("charges/interest/<int:pk>/", company_views.edit_interest_rate, name="edit_interest_rate"),
]
