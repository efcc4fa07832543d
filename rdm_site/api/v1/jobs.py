"""Work that goes on in the background."""

from typing import Any

from django.urls import Resolver404, resolve
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from filings.jobs.models import Job
from filings.refusal import Problem
from rdm_site.api import filters
from rdm_site.api.errors import described
from rdm_site.api.fields import Username
from rdm_site.api.resources import Readable
from rdm_site.api.shapes import ModelShape, ProblemSerializer


class JobSerializer(ModelShape):
    started_by = Username(allow_null=True)
    problems = serializers.SerializerMethodField(help_text="Why it failed.")
    run = serializers.SerializerMethodField(help_text="The run that a calculation made, once it is done.")
    filing = serializers.SerializerMethodField("_filing", help_text="The filing that it drafted, if any.")

    class Meta:
        model = Job
        fields = [
            *("id", "title", "status", "percent", "step", "problems", "run", "filing"),
            *("started_by", "queued_at", "finished_at"),
        ]

    @extend_schema_field(ProblemSerializer(many=True))
    def get_problems(self, job: Job) -> list[dict[str, Any]]:
        return [described(Problem(cause)) for cause in job.problems]

    def get_run(self, job: Job) -> int | None:
        return self._made(job, "run")

    def _filing(self, job: Job) -> int | None:
        return self._made(job, "filing")

    def _made(self, job: Job, view_name: str) -> int | None:
        try:
            page = resolve(job.result_url)
        except Resolver404:
            return None
        return page.kwargs["pk"] if page.view_name == view_name else None


class Jobs(Readable):
    queryset = Job.objects.select_related("started_by").defer("arguments")
    serializer_class = JobSerializer
    filterset_class = filters.by(
        status=filters.choice(Job.Status.values), started_by=filters.text("started_by__username")
    )
