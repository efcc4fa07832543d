import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import filings.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("mechanisms", "0001_initial"),
        ("runs", "0001_initial"),
        ("tariff", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Proposal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("figures", models.JSONField(help_text="By group, as text.")),
                ("evidence", models.CharField(max_length=300, verbose_name="where the figures come from")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Awaiting approval"),
                            ("approved", "Approved"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("proposed_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("comment", models.TextField(blank=True)),
                (
                    "decided_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "mechanism",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposals",
                        to="mechanisms.mechanism",
                    ),
                ),
                (
                    "proposed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "rate_year",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposals",
                        to="mechanisms.rateyear",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Watch",
            fields=[
                (
                    "rate_year",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="watch",
                        serialize=False,
                        to="mechanisms.rateyear",
                    ),
                ),
                ("through", models.DateField(null=True)),
                ("problem", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="OpeningEntry",
            fields=[
                (
                    "proposal_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="decoupling.proposal",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("balances", "Opening balances, in place of those carried forward"),
                            (
                                "addition",
                                "An amount to add to them, such as a disposition that the Commission ordered",
                            ),
                        ],
                        default="balances",
                        max_length=10,
                        verbose_name="what is entered",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "opening entries",
            },
            bases=("decoupling.proposal",),
        ),
        migrations.CreateModel(
            name="RecordedStatement",
            fields=[
                (
                    "proposal_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="decoupling.proposal",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("annual", "Annual"), ("interim", "Interim")],
                        default="annual",
                        max_length=10,
                    ),
                ),
                (
                    "number",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="With a number, it is entered in the register too.",
                        null=True,
                        verbose_name="statement number",
                    ),
                ),
                ("effective", models.DateField(verbose_name="effective date")),
                ("last_month", filings.fields.MonthColumn(verbose_name="last month billed")),
                ("filed_on", models.DateField(blank=True, null=True, verbose_name="date filed")),
                (
                    "order_case",
                    models.CharField(
                        blank=True,
                        help_text="If the Commission ordered it.",
                        max_length=20,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^\\d{2}-[A-Z]{1,2}-\\d{4}\\Z", "A case number looks like 13-M-0061."
                            )
                        ],
                        verbose_name="case number",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="runs.run",
                    ),
                ),
                (
                    "statement",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariff.document",
                    ),
                ),
            ],
            bases=("decoupling.proposal",),
        ),
        migrations.CreateModel(
            name="Trigger",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "measure",
                    models.CharField(choices=[("amount", "amount"), ("percent", "percent")], max_length=10),
                ),
                ("month", models.DateField()),
                (
                    "duty",
                    models.CharField(
                        choices=[
                            ("obliges", "Obliges the company to file"),
                            ("allows", "Allows the company to file"),
                            ("decision", "Calls for a manager's decision"),
                        ],
                        max_length=10,
                    ),
                ),
                ("detail", models.TextField()),
                (
                    "is_open",
                    models.BooleanField(
                        default=True, help_text="Until an interim is filed or the year is complete."
                    ),
                ),
                ("will_file", models.BooleanField(null=True)),
                ("reason", models.TextField(blank=True)),
                (
                    "decided_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "rate_year",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="triggers",
                        to="mechanisms.rateyear",
                    ),
                ),
            ],
            options={
                "ordering": ["month", "measure"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("rate_year", "measure", "month"), name="a_trigger_is_met_once"
                    )
                ],
            },
        ),
    ]
