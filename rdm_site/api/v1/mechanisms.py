"""Revenue decoupling mechanisms, their rate years, and the adjustments that are typed in."""

from datetime import date
from typing import Any

from rest_framework import serializers

from calculations.decoupling import _removing
from calculations.decoupling.preparing import Request as Reconcile
from calculations.mechanisms import services
from calculations.mechanisms.models import (
    Mechanism,
    Migration,
    MigrationSales,
    ModificationTest,
    RateYear,
    TypedAdjustment,
)
from calculations.runs.services import start_run
from filings.jobs.models import Job
from rdm_site.api import filters
from rdm_site.api._retries import once
from rdm_site.api.fields import ByGroup, Day, Dollars, Month
from rdm_site.api.resources import Records, route
from rdm_site.api.shapes import ReasonSerializer, RecordShape, Shape
from rdm_site.api.v1.jobs import JobSerializer

_SPAN = {"first_month": "first", "last_month": "last"}


class MechanismSerializer(RecordShape):
    class Meta:
        model = Mechanism
        fields = [
            *("id", "edition", "schedule", "name", "billing_day", "last_month"),
            *("deferral_account", "revenue_account", "interest_account"),
        ]
        renamed = {"last_month": "ended"}


class Mechanisms(Records):
    """Revenue decoupling mechanisms. Each is also a charge, with the same id."""

    queryset = Mechanism.objects.all()
    serializer_class = MechanismSerializer
    filterset_class = filters.by(schedule=filters.number())

    def save(self, record: Mechanism) -> Mechanism:
        return services.save_mechanism(by=self.by, mechanism=record)

    @route("post", MechanismSerializer, ReasonSerializer)
    def remove(self, mechanism: Mechanism, reason: str) -> Mechanism:
        """Removes one that has never been calculated, with its rate years. Its uploads are withdrawn."""
        return _removing.remove_mechanism(by=self.by, mechanism=mechanism, reason=reason)


class _Parts(Records):
    def save(self, record: Any) -> Any:
        return services.save_part(by=self.by, part=record)


class RateYearSerializer(RecordShape):
    trigger_tested_through = Month(source="watch.through", read_only=True, allow_null=True)
    trigger_problem = serializers.CharField(
        source="watch.problem", read_only=True, allow_null=True, help_text="Why it could not be tested."
    )

    class Meta:
        model = RateYear
        fields = [
            *("id", "edition", "mechanism", "first_month", "last_month", "annual_effective", "plan_year"),
            *("trigger_tested_through", "trigger_problem"),
        ]
        renamed = _SPAN | {"annual_effective": "effective"}
        fixed = ["mechanism"]


class InterimSerializer(Shape):
    effective = Day()


class RateYears(_Parts):
    queryset = RateYear.objects.select_related("watch").order_by("mechanism_id", "first")
    serializer_class = RateYearSerializer
    filterset_class = filters.by(
        mechanism=filters.number(),
        month=filters.month(method=lambda years, _, month: years.filter(first__lte=month, last__gte=month)),
    )

    @route("post", JobSerializer, status=202)
    def reconcile(self, year: RateYear) -> Job:
        """Starts a run: the annual reconciliation once the year is billed, and its ledger to date before."""
        return once(lambda: self._start(year, Reconcile(year.pk)))

    @route("post", JobSerializer, InterimSerializer, status=202)
    def interim(self, year: RateYear, effective: date) -> Job:
        """Starts a run of an interim adjustment."""
        return once(lambda: self._start(year, Reconcile(year.pk, "interim", effective)))

    @route("post", MechanismSerializer, ReasonSerializer)
    def remove(self, year: RateYear, reason: str) -> Mechanism:
        """Removes one on which no calculation rests, and gives its mechanism."""
        return _removing.remove_rate_year(by=self.by, year=year, reason=reason)

    def _start(self, year: RateYear, request: Reconcile) -> Job:
        asked, back = request.as_asked(), year.get_absolute_url()
        return start_run(by=self.by, subject=year.mechanism, method="rdm", asked=asked, back_url=back)


class AdjustmentSerializer(RecordShape):
    class Meta:
        model = TypedAdjustment
        fields = [
            "id",
            "edition",
            "mechanism",
            "month",
            "service_class",
            "kind",
            "amount",
            "reason",
            "withdrawn",
        ]
        fixed = ["mechanism"]


class Adjustments(_Parts):
    """Those that are entered one by one. Uploaded ones are in the table `adjustments`."""

    queryset = TypedAdjustment.objects.all()
    serializer_class = AdjustmentSerializer
    filterset_class = filters.by(
        mechanism=filters.number(),
        month=filters.month(),
        service_class=filters.text(),
        kind=filters.choice(TypedAdjustment.KINDS),
    )


class MigrationSerializer(RecordShape):
    class Meta:
        model = Migration
        fields = [
            *("id", "edition", "mechanism", "customer", "service_class", "direction"),
            *("first_month", "last_month", "yearly_forecast", "withdrawn"),
        ]
        renamed = _SPAN
        fixed = ["mechanism"]


class Migrations(_Parts):
    """Customers who moved between an RDM class and a flexible rate contract or NYPA power."""

    queryset = Migration.objects.all()
    serializer_class = MigrationSerializer
    filterset_class = filters.by(mechanism=filters.number(), service_class=filters.text())


class MigrationSalesSerializer(RecordShape):
    amount = Dollars(read_only=True)

    class Meta:
        model = MigrationSales
        fields = [
            *("id", "edition", "migration", "month", "customer_charge"),
            *("energy", "energy_rate", "demand", "demand_rate", "amount"),
        ]
        fixed = ["migration"]


class SalesOfMigrations(_Parts):
    """A departed customer's month, at the full tariff rates of the class that they left."""

    queryset = MigrationSales.objects.order_by("migration_id", "month")
    serializer_class = MigrationSalesSerializer
    filterset_class = filters.by(migration=filters.number())


class ModificationTestSerializer(RecordShape):
    bases = ByGroup(
        child=Dollars(min_value=0), required=False, help_text="By group. Its target revenue, if not given."
    )

    class Meta:
        model = ModificationTest
        fields = ["id", "edition", "rate_year", "applies", "materiality_percent", "excess_earnings", "bases"]
        fixed = ["rate_year"]


class ModificationTests(_Parts):
    """The inputs of the materiality and ROE tests, for a rate year in which modified terms apply."""

    queryset = ModificationTest.objects.order_by("pk")
    serializer_class = ModificationTestSerializer
    filterset_class = filters.by(rate_year=filters.number())
