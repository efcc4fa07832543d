from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import filings.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("inputs", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Recovery",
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
                    "charge",
                    models.CharField(
                        choices=[
                            ("gas_cost", "Annual gas cost"),
                            ("mfc", "Merchant Function Charge"),
                            ("por_charge", "POR Administration Charge"),
                        ],
                        max_length=12,
                        verbose_name="what is reconciled",
                    ),
                ),
                (
                    "components",
                    filings.fields.NamesField(
                        help_text="As your files name them, with commas between.",
                        verbose_name="cost components",
                    ),
                ),
                (
                    "begins",
                    models.DateField(
                        blank=True,
                        help_text="Where the tariff sets a day: no period is earlier.",
                        null=True,
                        verbose_name="reconciled from",
                    ),
                ),
                ("ended", models.BooleanField(default=False, verbose_name="no more periods follow")),
            ],
            options={
                "verbose_name": "reconciliation",
            },
            bases=("inputs.subject",),
        ),
        migrations.CreateModel(
            name="Period",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("edition", models.PositiveIntegerField(default=0, editable=False)),
                ("first", filings.fields.MonthColumn(verbose_name="first month")),
                ("last", filings.fields.MonthColumn(verbose_name="last month")),
                ("effective", models.DateField(verbose_name="rate takes effect")),
                ("until", models.DateField(verbose_name="last day of the rate")),
                (
                    "authority",
                    models.CharField(
                        help_text="The leaf, rule or order that these terms come from.", max_length=200
                    ),
                ),
                (
                    "notice_days",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(730)],
                        verbose_name="days of notice",
                    ),
                ),
                (
                    "classes",
                    filings.fields.NamesField(
                        blank=True, default=list, help_text="Empty for all.", verbose_name="classes that pay"
                    ),
                ),
                ("unit", models.CharField(max_length=20, verbose_name="rate is per")),
                (
                    "decimals",
                    models.PositiveSmallIntegerField(
                        default=6, validators=[django.core.validators.MaxValueValidator(10)]
                    ),
                ),
                (
                    "opening_balance",
                    filings.fields.DollarsField(
                        default=Decimal("0"),
                        help_text="Left from earlier periods. Positive if customers owe it.",
                    ),
                ),
                (
                    "earns_interest",
                    models.BooleanField(default=False, verbose_name="interest at the deposit rate"),
                ),
                (
                    "interest_balance",
                    models.CharField(
                        choices=[("average", "Average"), ("opening", "Opening")],
                        default="average",
                        max_length=10,
                        verbose_name="on the month's balance",
                    ),
                ),
                ("compound", models.BooleanField(default=True, verbose_name="compounded monthly")),
                (
                    "tax_percent",
                    filings.fields.ExactField(
                        default=Decimal("0"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="net of income tax (%)",
                    ),
                ),
                (
                    "discount_percent",
                    filings.fields.ExactField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="discount rate before the true-up (%)",
                    ),
                ),
                (
                    "discount_decimals",
                    models.PositiveSmallIntegerField(
                        default=2,
                        validators=[django.core.validators.MaxValueValidator(10)],
                        verbose_name="decimals of the discount rate",
                    ),
                ),
                (
                    "recovery",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="periods",
                        to="recoveries.recovery",
                    ),
                ),
            ],
            options={
                "ordering": ["first"],
            },
        ),
    ]
