"""Both are sent inside the change."""

from django.dispatch import Signal

# With `user`, whose password has changed or who can no longer sign in. Their other ways in must end too.
access_ended = Signal()
# With `user` and `event`; and `old_email`, where their address was changed.
account_changed = Signal()
