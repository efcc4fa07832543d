"""What needs whom today: duties, the calendar and notifications."""
