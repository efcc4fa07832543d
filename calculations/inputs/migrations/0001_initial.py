import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import filings.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("audit", "0001_initial"),
        ("tariff", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Subject",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("edition", models.PositiveIntegerField(default=0, editable=False)),
                ("name", models.CharField(max_length=100)),
                ("kind", models.CharField(editable=False, max_length=40)),
                ("stamp", models.UUIDField(default=uuid.uuid4, editable=False)),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="tariff.schedule"
                    ),
                ),
            ],
            options={
                "ordering": ["schedule", "name"],
            },
        ),
        migrations.CreateModel(
            name="Alias",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "table",
                    models.CharField(
                        blank=True, help_text="Set for a heading; a name holds in every table.", max_length=30
                    ),
                ),
                ("column", models.CharField(max_length=30)),
                ("theirs", models.CharField(max_length=200)),
                ("ours", models.CharField(max_length=200)),
                (
                    "subject",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="aliases",
                        to="inputs.subject",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "aliases",
                "ordering": ["column", "theirs"],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("table", models.CharField(max_length=30)),
                ("name", models.CharField(max_length=255)),
                ("row_count", models.PositiveIntegerField()),
                ("notes", models.JSONField(default=list)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("version", models.PositiveIntegerField(null=True)),
                ("withdrawn_at", models.DateTimeField(null=True)),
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
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="audit.storedfile"
                    ),
                ),
                (
                    "subject",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="uploads",
                        to="inputs.subject",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="InputRow",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("month", models.DateField()),
                ("service_class", models.TextField(blank=True)),
                ("label", models.TextField(blank=True)),
                ("value", filings.fields.ExactField()),
                ("reason", models.TextField(blank=True)),
                ("row", models.PositiveIntegerField(null=True)),
                ("rows", models.PositiveIntegerField(default=1)),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="rows", to="inputs.upload"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddConstraint(
            model_name="subject",
            constraint=models.UniqueConstraint(
                fields=("schedule", "name"),
                name="one_subject_per_name",
                violation_error_message="This schedule already has one of that name.",
            ),
        ),
        migrations.AddConstraint(
            model_name="alias",
            constraint=models.UniqueConstraint(
                fields=("subject", "table", "column", "theirs"), name="one_meaning_per_name"
            ),
        ),
        migrations.AddConstraint(
            model_name="upload",
            constraint=models.UniqueConstraint(
                fields=("subject", "table", "version"), name="one_upload_per_version"
            ),
        ),
        migrations.AddIndex(
            model_name="inputrow",
            index=models.Index(fields=["upload", "month"], name="inputs_inpu_upload__c42f10_idx"),
        ),
    ]
