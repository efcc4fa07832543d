"""What a second person signs off or confirms."""

from rest_framework import serializers

from rdm_site.api.fields import Username
from rdm_site.api.shapes import Shape


class InputValueSerializer(Shape):
    name = serializers.CharField(source="label")
    before = serializers.CharField()
    after = serializers.CharField()


class RunInputSerializer(Shape):
    id = serializers.IntegerField(source="input.number", help_text="The number of its audit event.")
    action = serializers.CharField(source="input.event.action")
    summary = serializers.CharField(source="input.event.summary")
    at = serializers.DateTimeField(source="input.event.at")
    is_file = serializers.BooleanField(source="input.is_file", help_text="Otherwise it was done by hand.")
    values = InputValueSerializer(source="lines", many=True, help_text="What it changed, as people read it.")
    authors = serializers.ListField(child=Username(), source="input.authors")
    signed_off_by = serializers.ListField(child=Username(), source="input.signed_off_by")


class SignOffSerializer(Shape):
    inputs = serializers.ListField(child=serializers.IntegerField(), help_text="Those that were checked.")
    comment = serializers.CharField(max_length=2000, required=False, allow_blank=True)
