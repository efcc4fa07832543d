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
        ("inputs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Mechanism",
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
                    "ended",
                    filings.fields.MonthColumn(
                        blank=True,
                        help_text="Only once the mechanism has ended. Its ledger then runs on until the balance is gone.",
                        null=True,
                        verbose_name="last month with targets",
                    ),
                ),
                (
                    "billing_day",
                    models.PositiveSmallIntegerField(
                        default=15,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(28),
                        ],
                        verbose_name="day on which last month's billing is due",
                    ),
                ),
                ("deferral_account", models.CharField(default="RDM deferral", max_length=60)),
                ("revenue_account", models.CharField(default="RDM accrued revenue", max_length=60)),
                ("interest_account", models.CharField(default="RDM carrying charges", max_length=60)),
            ],
            options={
                "abstract": False,
            },
            bases=("inputs.subject",),
        ),
        migrations.CreateModel(
            name="Migration",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("edition", models.PositiveIntegerField(default=0, editable=False)),
                ("customer", models.CharField(help_text="An account or contract reference.", max_length=100)),
                ("service_class", models.CharField(max_length=100)),
                (
                    "direction",
                    models.CharField(
                        choices=[("migration_in", "Into the class"), ("migration_out", "Out of the class")],
                        max_length=15,
                    ),
                ),
                ("first", filings.fields.MonthColumn(verbose_name="first month")),
                (
                    "last",
                    filings.fields.MonthColumn(
                        blank=True,
                        help_text="Leave empty until new targets allow for this customer.",
                        null=True,
                        verbose_name="last month",
                    ),
                ),
                (
                    "yearly_forecast",
                    filings.fields.DollarsField(
                        blank=True,
                        help_text="For a move in: the year's revenue that was forecast under the contract.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                    ),
                ),
                (
                    "withdrawn",
                    models.BooleanField(default=False, verbose_name="withdrawn: it no longer counts"),
                ),
                (
                    "mechanism",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="migrations",
                        to="mechanisms.mechanism",
                    ),
                ),
            ],
            options={
                "ordering": ["first", "pk"],
            },
        ),
        migrations.CreateModel(
            name="RateYear",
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
                ("effective", models.DateField(verbose_name="annual statement takes effect")),
                (
                    "plan_year",
                    models.PositiveSmallIntegerField(
                        default=1,
                        help_text="Chooses the interim trigger's dollar amount.",
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="year of the rate plan",
                    ),
                ),
                (
                    "mechanism",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rate_years",
                        to="mechanisms.mechanism",
                    ),
                ),
            ],
            options={
                "ordering": ["first"],
            },
        ),
        migrations.CreateModel(
            name="ModificationTest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("edition", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "applies",
                    models.BooleanField(
                        default=True, verbose_name="the modified mechanism applies to this rate year"
                    ),
                ),
                (
                    "materiality_percent",
                    filings.fields.ExactField(
                        default=Decimal("5"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                    ),
                ),
                (
                    "excess_earnings",
                    filings.fields.DollarsField(
                        default=Decimal("0"), verbose_name="earnings above the allowed return"
                    ),
                ),
                (
                    "bases",
                    models.JSONField(
                        blank=True, default=dict, help_text="By group. Its target revenue, if not given."
                    ),
                ),
                (
                    "rate_year",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="modification_test",
                        to="mechanisms.rateyear",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Terms",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "modified",
                    models.BooleanField(
                        default=False, help_text="Terms of a modified mechanism, run beside the original."
                    ),
                ),
                ("effective", models.DateField(verbose_name="in force from")),
                ("leaf", models.CharField(help_text="Such as 81.1.", max_length=100)),
                ("revision", models.PositiveIntegerField(blank=True, null=True)),
                ("clauses", models.JSONField(blank=True, default=dict)),
                (
                    "basis",
                    models.CharField(
                        choices=[("revenue", "Revenue"), ("revenue_per_customer", "Revenue per customer")],
                        default="revenue",
                        max_length=20,
                    ),
                ),
                (
                    "customer_count",
                    models.CharField(
                        choices=[("monthly", "Month by month"), ("annual_average", "As the year's average")],
                        default="monthly",
                        help_text="For revenue per customer only.",
                        max_length=20,
                        verbose_name="customers are counted",
                    ),
                ),
                ("counted", filings.fields.NamesField(verbose_name="components counted")),
                (
                    "excluded",
                    filings.fields.NamesField(blank=True, default=list, verbose_name="components excluded"),
                ),
                (
                    "targets_repeat",
                    models.BooleanField(
                        default=False, verbose_name="targets repeat each year until they are changed"
                    ),
                ),
                (
                    "annual_month",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (1, "January"),
                            (2, "February"),
                            (3, "March"),
                            (4, "April"),
                            (5, "May"),
                            (6, "June"),
                            (7, "July"),
                            (8, "August"),
                            (9, "September"),
                            (10, "October"),
                            (11, "November"),
                            (12, "December"),
                        ],
                        default=11,
                        verbose_name="takes effect on the first of",
                    ),
                ),
                (
                    "annual_date_is_fixed",
                    models.BooleanField(default=True, verbose_name="the tariff fixes that date"),
                ),
                (
                    "annual_notice_days",
                    models.PositiveSmallIntegerField(
                        default=30,
                        validators=[django.core.validators.MaxValueValidator(730)],
                        verbose_name="days of notice",
                    ),
                ),
                ("statement_notes", models.TextField(blank=True, verbose_name="notes below the rates")),
                (
                    "interim_rule",
                    models.CharField(
                        choices=[
                            ("none", "No interim adjustments"),
                            ("either", "The percent or the amount"),
                            ("amount", "The amount, of variance"),
                            ("percent", "The percent, of variance"),
                            ("balance", "A deferral over the amount"),
                        ],
                        default="none",
                        max_length=10,
                        verbose_name="trigger",
                    ),
                ),
                (
                    "interim_percent",
                    filings.fields.ExactField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="percent of target",
                    ),
                ),
                (
                    "interim_amounts",
                    models.JSONField(
                        blank=True, default=list, verbose_name="amounts, by year of the rate plan"
                    ),
                ),
                (
                    "last_amount_repeats",
                    models.BooleanField(
                        default=False, verbose_name="the last amount holds for later years too"
                    ),
                ),
                (
                    "amount_duty",
                    models.CharField(
                        choices=[
                            ("obliges", "Obliges the company to file"),
                            ("allows", "Allows the company to file"),
                            ("decision", "Calls for a manager's decision"),
                        ],
                        default="obliges",
                        max_length=10,
                        verbose_name="reaching the amount",
                    ),
                ),
                (
                    "percent_duty",
                    models.CharField(
                        choices=[
                            ("obliges", "Obliges the company to file"),
                            ("allows", "Allows the company to file"),
                            ("decision", "Calls for a manager's decision"),
                        ],
                        default="obliges",
                        max_length=10,
                        verbose_name="reaching the percent",
                    ),
                ),
                (
                    "listed_percent_duty",
                    models.CharField(
                        choices=[
                            ("obliges", "Obliges the company to file"),
                            ("allows", "Allows the company to file"),
                            ("decision", "Calls for a manager's decision"),
                        ],
                        default="decision",
                        max_length=10,
                        verbose_name="reaching the percent in a year that has an amount",
                    ),
                ),
                (
                    "interim_notice_days",
                    models.PositiveSmallIntegerField(
                        default=10,
                        validators=[django.core.validators.MaxValueValidator(730)],
                        verbose_name="days of notice",
                    ),
                ),
                ("once_a_year", models.BooleanField(default=True, verbose_name="at most one in a rate year")),
                (
                    "interest_balance",
                    models.CharField(
                        choices=[
                            ("average", "The month's average balance"),
                            ("opening", "The month's opening balance"),
                        ],
                        default="average",
                        max_length=10,
                        verbose_name="earned on",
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
                        verbose_name="net of income tax at (percent)",
                    ),
                ),
                (
                    "projected",
                    models.BooleanField(default=False, verbose_name="projected over the recovery months"),
                ),
                (
                    "surcharge_percent",
                    filings.fields.ExactField(
                        default=Decimal("5"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="a surcharge or credit over this percent of delivery revenue",
                    ),
                ),
                (
                    "far_percent",
                    filings.fields.ExactField(
                        default=Decimal("25"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="an input over this percent from last year's",
                    ),
                ),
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
                    "measured_with",
                    models.ManyToManyField(
                        blank=True,
                        related_name="+",
                        to="mechanisms.mechanism",
                        verbose_name="measured together with",
                    ),
                ),
                (
                    "mechanism",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="terms",
                        to="mechanisms.mechanism",
                    ),
                ),
                (
                    "replaces",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="correction",
                        to="mechanisms.terms",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "terms",
                "ordering": ["effective", "pk"],
            },
        ),
        migrations.CreateModel(
            name="TermsGroup",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="As the statement prints it", max_length=100, verbose_name="group"
                    ),
                ),
                (
                    "classes",
                    filings.fields.NamesField(
                        help_text="As in your files, with commas between", verbose_name="service classes"
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        choices=[("kWh", "kWh"), ("kW", "kW"), ("therm", "therm")],
                        default="kWh",
                        max_length=10,
                    ),
                ),
                (
                    "decimals",
                    models.PositiveSmallIntegerField(
                        default=6, validators=[django.core.validators.MaxValueValidator(10)]
                    ),
                ),
                (
                    "typical_usage",
                    filings.fields.ExactField(
                        blank=True,
                        help_text="A month's; optional",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                    ),
                ),
                (
                    "terms",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="groups",
                        to="mechanisms.terms",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="TypedAdjustment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("edition", models.PositiveIntegerField(default=0, editable=False)),
                ("month", filings.fields.MonthColumn()),
                ("service_class", models.CharField(max_length=100)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("outage_credit", "Outage credits, added back to revenue"),
                            ("proration", "Proration of a rate change, added to revenue"),
                            ("revenue_correction", "Correction of revenue"),
                            ("target_correction", "Correction of the target"),
                        ],
                        max_length=20,
                    ),
                ),
                ("amount", filings.fields.DollarsField()),
                ("reason", models.CharField(max_length=500)),
                (
                    "withdrawn",
                    models.BooleanField(default=False, verbose_name="withdrawn: it no longer counts"),
                ),
                (
                    "mechanism",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="adjustments",
                        to="mechanisms.mechanism",
                    ),
                ),
            ],
            options={
                "verbose_name": "adjustment",
                "ordering": ["month", "pk"],
            },
        ),
        migrations.CreateModel(
            name="MigrationSales",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("edition", models.PositiveIntegerField(default=0, editable=False)),
                ("month", filings.fields.MonthColumn()),
                (
                    "customer_charge",
                    filings.fields.DollarsField(
                        default=Decimal("0"),
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                    ),
                ),
                (
                    "energy",
                    filings.fields.ExactField(
                        default=Decimal("0"),
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="energy (kWh or therms)",
                    ),
                ),
                (
                    "energy_rate",
                    filings.fields.ExactField(
                        default=Decimal("0"),
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                    ),
                ),
                (
                    "demand",
                    filings.fields.ExactField(
                        default=Decimal("0"),
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="demand (kW)",
                    ),
                ),
                (
                    "demand_rate",
                    filings.fields.ExactField(
                        default=Decimal("0"),
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                    ),
                ),
                (
                    "migration",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sales",
                        to="mechanisms.migration",
                    ),
                ),
            ],
            options={
                "verbose_name": "migration sales",
                "verbose_name_plural": "migration sales",
                "ordering": ["month"],
                "constraints": [
                    models.UniqueConstraint(fields=("migration", "month"), name="one_sales_row_per_month")
                ],
            },
        ),
    ]
