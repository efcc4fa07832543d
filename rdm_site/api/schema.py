"""The OpenAPI description."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import get_doc, get_lib_doc_excludes

from rdm_site.api.shapes import ErrorSerializer, ModelShape, RecordShape

_USUAL = {
    "list": "Lists them.",
    "retrieve": "Gives one.",
    "create": "Adds one.",
    "partial_update": "Changes the keys that are given.",
}


class Schema(AutoSchema):
    view: Any

    @property
    def handler(self) -> Any:
        return getattr(self.view, self.view.action)

    def get_operation_id(self) -> str:
        return f"{self.view.basename}_{self.view.action}".replace("-", "_")

    def get_summary(self) -> str:
        return str(get_doc(self.handler)).partition("\n")[0] or _USUAL[self.view.action]

    def get_description(self) -> str:  # type: ignore[override]
        """The rest of the handler's docstring, or else the view's."""
        return str(get_doc(self.handler)).partition("\n")[2].strip() or get_doc(type(self.view))

    def get_override_parameters(self) -> list[Any]:
        takes = getattr(self.handler, "takes", None)
        return [takes] if takes and self.method == "GET" else []

    def get_request_serializer(self) -> Any:
        return getattr(self.handler, "takes", self.view.serializer_class)

    def get_response_serializers(self) -> Any:
        return getattr(self.handler, "responses", self.view.serializer_class)

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        if operation := super().get_operation(*args, **kwargs):
            error = {"application/json": {"schema": self.resolve_serializer(ErrorSerializer, "response").ref}}
            operation["responses"]["4XX"] = {
                "description": "Nothing was stored, for these causes.",
                "content": error,
            }
            operation["responses"]["5XX"] = {
                "description": "Nothing was stored. After 503, try again.",
                "content": error,
            }
            roles = [] if self.method == "GET" else [str(each) for each in self.view.roles]
            needs = f"Needs the {' or '.join(roles)} role." if roles else "Open to anyone who can sign in."
            if self.method != "GET" and not roles:
                needs = "Needs the manager role, or to be standing in for a manager."
            operation["description"] = f"{operation.get('description', '')}\n\n{needs}".strip()
            operation["x-roles"] = roles
        return operation


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "rdm_site.api.authentication.BearerToken"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


def unpublished_classes() -> list[type]:
    """Their docstrings are for this project's developers."""
    return [*get_lib_doc_excludes(), ModelShape, RecordShape]  # type: ignore[no-untyped-call]


def say_what_is_required(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """An answer has every one of its keys, and a change names the edition that it is made to."""
    for name, component in result["components"]["schemas"].items():
        if not name.endswith("Request"):
            component["required"] = list(component["properties"])
        elif name.startswith("Patched"):
            component["required"] = ["edition"]
    return result
