from django.dispatch import Signal

# With `problems`, which is empty if `rdm verify` found nothing altered.
verified = Signal()
