from django.urls import path

from filings.desk import views

urlpatterns = [
    path("", views.home, name="home"),
    path("notifications/", views.notifications, name="notifications"),
    path("notifications/read/<int:up_to>/", views.read_notifications, name="read_notifications"),
    path("calendar/", views.calendar, name="calendar"),
    path("calendar/subscription/", views.subscription, name="subscription"),
    path("calendar/subscription/revoke/", views.revoke, name="revoke_subscription"),
    path("calendar/feed/<slug:token>.ics", views.feed, name="calendar_feed"),
]
