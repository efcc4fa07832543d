from django.dispatch import Signal

# Sent with `schedule` and `by`, inside the change, when what stands filed in a schedule has changed.
register_changed = Signal()
