from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from filings.audit.models import Editable, StoredFile


class Company(Editable):
    name = models.CharField(max_length=150, unique=True, help_text="In full, as it prints on each page.")
    officer_name = models.CharField("issuing officer's name", max_length=80, blank=True)
    officer_title = models.CharField("issuing officer's title", max_length=100, blank=True)
    place = models.CharField(
        "place of issue", max_length=60, blank=True, help_text="Such as Rochester, New York."
    )
    address = models.TextField(max_length=300, blank=True, help_text="For the letterhead, on a few lines.")
    logo = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    signer_name = models.CharField(
        "signer's name",
        max_length=80,
        blank=True,
        help_text="Printed after “/s/”. If empty, the issuing officer signs.",
    )
    signer_title = models.CharField("signer's title", max_length=100, blank=True)
    contact_name = models.CharField(
        "contact's name", max_length=80, blank=True, help_text="Who answers questions about a filing."
    )
    contact_title = models.CharField("contact's title", max_length=100, blank=True)
    contact_phone = models.CharField("contact's telephone", max_length=40, blank=True)
    contact_email = models.EmailField("contact's e-mail", blank=True)
    copy_list = models.TextField(
        max_length=2000, blank=True, help_text="One to a line. A filing can have its own."
    )
    is_invented = models.BooleanField(default=False, editable=False)

    class Meta:
        ordering = ["name"]
        verbose_name_plural = "companies"

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.signer_title and not self.signer_name:
            raise ValidationError({"signer_name": "Give the signer's name too, or leave the title empty."})

    @property
    def issued_by(self) -> str:
        officer = [part for part in (self.officer_name, self.officer_title) if part]
        return ", ".join(filter(None, [*officer, self.place])) if officer else ""


class Schedule(Editable):
    company = models.ForeignKey(Company, models.PROTECT, related_name="schedules")
    number = models.CharField("PSC number", max_length=10, help_text="The number alone, such as 19.")
    service = models.CharField(max_length=40, default="Electricity", help_text="Such as Electricity or Gas.")

    class Meta:
        ordering = ["company__name", "number", "service"]
        constraints = [
            # The Commission numbers a company's gas and electric schedules separately.
            models.UniqueConstraint(fields=["company", "number", "service"], name="one_schedule_per_number")
        ]

    def __str__(self) -> str:
        return f"PSC No. {self.number} {self.service}".strip()

    def get_absolute_url(self) -> str:
        return reverse("schedule", args=[self.pk])
