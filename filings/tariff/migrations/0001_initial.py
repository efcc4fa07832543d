import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import filings.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("audit", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Company",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("edition", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "name",
                    models.CharField(
                        help_text="In full, as it prints on each page.", max_length=150, unique=True
                    ),
                ),
                (
                    "officer_name",
                    models.CharField(blank=True, max_length=80, verbose_name="issuing officer's name"),
                ),
                (
                    "officer_title",
                    models.CharField(blank=True, max_length=100, verbose_name="issuing officer's title"),
                ),
                (
                    "place",
                    models.CharField(
                        blank=True,
                        help_text="Such as Rochester, New York.",
                        max_length=60,
                        verbose_name="place of issue",
                    ),
                ),
                ("is_invented", models.BooleanField(default=False, editable=False)),
            ],
            options={
                "verbose_name_plural": "companies",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Document",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("edition", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("revision", "leaf"),
                            ("statement", "statement"),
                            ("supplement", "supplement"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "series",
                    models.CharField(
                        blank=True, help_text="A leaf's number or a statement's type.", max_length=30
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("supersedes", models.PositiveIntegerField(blank=True, null=True)),
                ("effective", models.DateField(verbose_name="initial effective date")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("abandoned", "Abandoned"),
                            ("filed", "Filed"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="draft",
                        max_length=10,
                    ),
                ),
                ("notice_days", models.PositiveSmallIntegerField(default=30)),
                (
                    "source",
                    models.CharField(
                        blank=True, help_text="The key of its `workflow.registry.Source`.", max_length=30
                    ),
                ),
                ("company_name", models.CharField(max_length=150)),
                ("issued_by", models.CharField(blank=True, max_length=250)),
                ("order_citation", models.TextField(blank=True)),
                ("title", models.CharField(blank=True, max_length=200)),
                ("authority", models.CharField(blank=True, max_length=200)),
                ("facts", models.JSONField(blank=True, default=list)),
                ("body", models.TextField(blank=True)),
                ("filed_on", models.DateField(blank=True, null=True)),
                (
                    "received",
                    models.DateField(
                        blank=True, help_text="As ETS shows it.", null=True, verbose_name="date received"
                    ),
                ),
                (
                    "stamp_status",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("PENDING", "Pending"),
                            ("EFFECTIVE", "Effective"),
                            ("CANCELLED", "Cancelled"),
                        ],
                        max_length=10,
                    ),
                ),
                ("stamp_effective", models.DateField(blank=True, null=True)),
                ("derived_as", models.CharField(blank=True, default="draft", editable=False, max_length=10)),
                ("position", models.CharField(blank=True, editable=False, max_length=120)),
                ("starts", models.DateField(editable=False, null=True)),
                ("ends", models.DateField(editable=False, null=True)),
                (
                    "original",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="audit.storedfile",
                    ),
                ),
                (
                    "pdf",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="audit.storedfile",
                    ),
                ),
                (
                    "typeset",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="audit.storedfile",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Citation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("case", models.CharField(db_index=True, max_length=20)),
                (
                    "place",
                    models.CharField(
                        choices=[
                            ("order", "Issued under it"),
                            ("note", "Moved or cancelled in it"),
                            ("body", "Mentions it"),
                        ],
                        max_length=5,
                    ),
                ),
                (
                    "document",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="citations",
                        to="tariff.document",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Doubt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(db_index=True, max_length=12)),
                ("text", models.TextField()),
                (
                    "document",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="doubts",
                        to="tariff.document",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Note",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("suspended", "suspended"),
                            ("postponed", "postponed"),
                            ("advanced", "advanced"),
                            ("cancelled", "cancelled"),
                            ("authorized", "authorized"),
                        ],
                        max_length=12,
                    ),
                ),
                ("day", models.DateField()),
                ("supplement", models.PositiveIntegerField(blank=True, null=True)),
                ("case", models.CharField(blank=True, max_length=20)),
                ("text", models.TextField(blank=True)),
                ("imported", models.BooleanField(default=False)),
                ("cancelled_by", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "document",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notes",
                        to="tariff.document",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Overlap",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("starts", models.DateField()),
                ("ends", models.DateField(null=True)),
                ("overruled", models.BooleanField()),
                (
                    "document",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="overlaps",
                        to="tariff.document",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Ruling",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("over", models.JSONField()),
                ("reason", models.TextField()),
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
                    "document",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rulings",
                        to="tariff.document",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Schedule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("edition", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "number",
                    models.CharField(
                        help_text="The number alone, such as 19.", max_length=10, verbose_name="PSC number"
                    ),
                ),
                (
                    "service",
                    models.CharField(
                        default="Electricity", help_text="Such as Electricity or Gas.", max_length=40
                    ),
                ),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="schedules",
                        to="tariff.company",
                    ),
                ),
            ],
            options={
                "ordering": ["company__name", "number", "service"],
            },
        ),
        migrations.AddField(
            model_name="document",
            name="schedule",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="documents", to="tariff.schedule"
            ),
        ),
        migrations.CreateModel(
            name="StatementRate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("label", models.CharField(max_length=100)),
                ("classes", filings.fields.NamesField(blank=True, default=list)),
                ("unit", models.CharField(max_length=20)),
                ("rate", filings.fields.ExactField()),
                ("starts", models.DateField()),
                ("ends", models.DateField(blank=True, null=True)),
                ("continuing", models.BooleanField(default=False)),
                (
                    "statement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rates",
                        to="tariff.document",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddConstraint(
            model_name="schedule",
            constraint=models.UniqueConstraint(
                fields=("company", "number", "service"), name="one_schedule_per_number"
            ),
        ),
        migrations.AddIndex(
            model_name="document",
            index=models.Index(
                fields=["schedule", "position", "number", "starts", "ends"], name="book_order"
            ),
        ),
        migrations.AddIndex(
            model_name="document",
            index=models.Index(fields=["position", "number", "starts", "ends"], name="search_order"),
        ),
        migrations.AddIndex(
            model_name="document",
            index=models.Index(fields=["schedule", "state", "derived_as"], name="by_state"),
        ),
        migrations.AddIndex(
            model_name="document",
            index=models.Index(fields=["series", "schedule", "kind"], name="by_series"),
        ),
        migrations.AddConstraint(
            model_name="document",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state", "abandoned"), _negated=True),
                fields=("schedule", "kind", "series", "number"),
                name="a_number_is_used_once",
                violation_error_message="That number is already used in this schedule.",
            ),
        ),
    ]
