from django.dispatch import Signal

# Sent with `filing`, and `decision` where there is one, inside the change that sends or decides a review.
review_moved = Signal()
