from django.dispatch import Signal

# Sent with `filing`, and `decision` if there is one, inside the change that sends, decides or voids a review.
review_moved = Signal()
