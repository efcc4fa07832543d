from rest_framework import serializers

from rdm_site.api.fields import Day
from rdm_site.api.shapes import Shape


class EffectiveQuery(Shape):
    effective = Day()


class TogetherSerializer(EffectiveQuery):
    charges = serializers.ListField(child=serializers.IntegerField(), help_text="Ids, from charges-due.")


class DueChargeSerializer(Shape):
    id = serializers.IntegerField(source="subject.pk")
    name = serializers.CharField(source="subject.name")
    method = serializers.CharField()
    statement = serializers.IntegerField(
        source="statement.pk", allow_null=True, help_text="The document, if one is drafted or filed already."
    )
