"""Long work, kept as rows and done by Celery."""
