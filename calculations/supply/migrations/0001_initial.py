from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import filings.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("audit", "0001_initial"),
        ("inputs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="GasSupply",
            fields=[
                (
                    "subject_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="inputs.subject",
                    ),
                ),
                (
                    "classes",
                    filings.fields.NamesField(
                        help_text="As the billing system names them, with commas between.",
                        verbose_name="classes that pay it",
                    ),
                ),
                (
                    "ended",
                    filings.fields.MonthColumn(
                        blank=True,
                        help_text="Only if the charge has ended.",
                        null=True,
                        verbose_name="last month",
                    ),
                ),
            ],
            options={
                "verbose_name": "gas supply charge",
            },
            bases=("inputs.subject",),
        ),
        migrations.CreateModel(
            name="SupplyTerms",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("edition", models.PositiveIntegerField(default=0, editable=False)),
                ("effective", models.DateField(verbose_name="in force from")),
                (
                    "authority",
                    models.CharField(
                        default="Leaf 69",
                        help_text="Printed on the statement.",
                        max_length=200,
                        verbose_name="leaf",
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        help_text="The revision or order that these figures come from.", max_length=300
                    ),
                ),
                (
                    "factor_of_adjustment",
                    filings.fields.ExactField(
                        default=Decimal("1"),
                        help_text="Leaf 69 has no such factor, so it is 1 unless an order sets one. It allows for lost gas only where quantities are measured at the city gate. With quantities from customers' meters, it would count the loss twice.",
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.5")),
                            django.core.validators.MaxValueValidator(Decimal("2")),
                        ],
                    ),
                ),
                (
                    "decimals",
                    models.PositiveSmallIntegerField(
                        default=6, validators=[django.core.validators.MaxValueValidator(10)]
                    ),
                ),
                (
                    "notice_days",
                    models.PositiveSmallIntegerField(
                        default=3,
                        validators=[django.core.validators.MaxValueValidator(730)],
                        verbose_name="days of notice",
                    ),
                ),
                (
                    "migration_percent",
                    filings.fields.ExactField(
                        default=Decimal("100"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="migration capacity release",
                    ),
                ),
                (
                    "release_percent",
                    filings.fields.ExactField(
                        default=Decimal("85"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="non-migration capacity release",
                    ),
                ),
                (
                    "off_system_percent",
                    filings.fields.ExactField(
                        default=Decimal("85"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="off-system sales net of gas costs",
                    ),
                ),
                (
                    "local_percent",
                    filings.fields.ExactField(
                        default=Decimal("80"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="local production",
                    ),
                ),
                (
                    "replacement_percent",
                    filings.fields.ExactField(
                        default=Decimal("5"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="average cost moves more than (%)",
                    ),
                ),
                (
                    "replacement_days",
                    models.PositiveSmallIntegerField(
                        default=5,
                        validators=[django.core.validators.MaxValueValidator(730)],
                        verbose_name="takes effect within (days)",
                    ),
                ),
                (
                    "replacement_notice_days",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[django.core.validators.MaxValueValidator(730)],
                        verbose_name="days of notice for a replacement",
                    ),
                ),
                (
                    "supply",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="terms",
                        to="supply.gassupply",
                    ),
                ),
            ],
            options={
                "verbose_name": "gas supply terms",
                "ordering": ["effective"],
                "constraints": [
                    models.UniqueConstraint(fields=("supply", "effective"), name="one_gas_terms_a_day")
                ],
            },
        ),
        migrations.CreateModel(
            name="Worksheet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("month", filings.fields.MonthColumn()),
                ("actual", models.BooleanField()),
                ("version", models.PositiveIntegerField()),
                ("stored_inputs", models.JSONField()),
                ("file_name", models.CharField(blank=True, max_length=255)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="audit.storedfile",
                    ),
                ),
                (
                    "supply",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="worksheets",
                        to="supply.gassupply",
                    ),
                ),
            ],
            options={
                "ordering": ["month", "actual", "version"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("supply", "month", "actual", "version"), name="worksheets_are_numbered"
                    )
                ],
            },
        ),
    ]
