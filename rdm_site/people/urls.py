from allauth.account import views as allauth
from django.urls import path

from rdm_site.people import views

# Only these of allauth's pages: nobody signs themselves up, and an administrator resets passwords.
urlpatterns = [
    path("accounts/login/", views.sign_in, name="account_login"),
    path("accounts/logout/", allauth.logout, name="account_logout"),
    path("accounts/inactive/", allauth.account_inactive, name="account_inactive"),
    path("accounts/password/", allauth.password_change, name="account_change_password"),
    path("people/", views.people, name="people"),
    path("people/new/", views.edit_person, name="add_person"),
    path("people/<int:pk>/", views.edit_person, name="edit_person"),
]
