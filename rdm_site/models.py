from django.db import models

from rdm_site._setting_up import models as _set_up  # noqa: F401 - Django finds an app's models here


class CacheEntry(models.Model):
    """The table of Django's database cache. As a model, it is made by `migrate` like any other."""

    cache_key = models.CharField(max_length=255, primary_key=True)
    value = models.TextField()
    expires = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.cache_key
