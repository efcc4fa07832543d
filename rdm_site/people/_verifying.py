"""What `rdm verify` holds the ways of signing in to."""

from collections.abc import Iterator

from allauth.socialaccount.models import SocialAccount

from filings.audit.models import Event


def unrecorded_links() -> Iterator[str]:
    """Whoever holds the provider's account signs in as the person, with no password."""
    events = Event.objects.filter(action__in=["user.provider_linked", "user.provider_unlinked"])
    linked = {event.subject_id: event.details.get("subject") for event in events.order_by("number")}
    for account in SocialAccount.objects.select_related("user").order_by("pk"):
        if linked.get(str(account.user_id)) != account.uid:
            yield f"No event links {account.user.username} to the OpenID Connect account {account.uid}."
