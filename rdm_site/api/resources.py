"""What every view is built on: it reads the request, calls a service, and writes what that returns."""

from collections.abc import Callable
from functools import wraps
from typing import Any, cast

from django.http import Http404, HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from filings import pages
from filings.staff.models import Role, User
from rdm_site.api import filters
from rdm_site.api.fields import LARGEST_ID
from rdm_site.api.shapes import Shape

Handler = Callable[..., Any]
PDF, ZIP, CSV, ANY_FILE = "application/pdf", "application/zip", "text/csv", "*/*"


class Resource(viewsets.GenericViewSet[Any]):
    lookup_value_converter = "int"
    filterset_class = filters.by()
    # As on the pages, someone without the role is told so before what they sent is read. The service decides.
    roles: tuple[Role, ...] = (Role.ANALYST,)

    @property
    def by(self) -> User:
        return cast(User, self.request.user)

    @property
    def page_request(self) -> pages.Request:
        """For a download that a page already makes, DRAFT mark and all."""
        return cast(pages.Request, self.request._request)

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if request.method not in SAFE_METHODS and request.method in self.allowed_methods and self.roles:
            self.by.require(*self.roles)

    def get_object(self) -> Any:
        if self.kwargs["pk"] > LARGEST_ID:
            raise Http404
        return get_object_or_404(self.get_queryset(), pk=self.kwargs["pk"])

    def given(self, shape: type[Serializer[Any]], instance: Any = None) -> dict[str, Any]:
        request = self.request
        query = {name: value for name, value in request.query_params.items() if name not in filters.PAGING}
        data = query if request.method in SAFE_METHODS else request.data
        if data is None:
            raise ValidationError("Send a JSON object.")
        serializer = shape(instance, data=data, partial=request.method == "PATCH")
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def paged(self, rows: Any, shape: type[Serializer[Any]], expand: Callable[[Any], Any] = list) -> Response:
        page = expand(self.paginate_queryset(rows))
        return self.get_paginated_response(shape(page, many=True, context={"request": self.request}).data)


class Readable(mixins.ListModelMixin, mixins.RetrieveModelMixin, Resource):
    pass


def endpoint(
    gives: type[Serializer[Any]] | str,
    takes: type[Serializer[Any]] | None = None,
    *,
    status: int = 200,
    many: bool = False,
) -> Callable[[Handler], Handler]:
    """A handler gets its object, if the route names one, and then the values of `takes` as keywords.

    It returns what `gives` writes; a page of them, with `many`. For a download, `gives` is the media type.
    """

    def decorate(handler: Handler) -> Handler:
        @wraps(handler)
        def view(self: Resource, request: Request, pk: int | None = None, **route: Any) -> HttpResponseBase:
            found = [] if pk is None else [self.get_object()]
            given = self.given(takes or Shape, *found if request.method == "PATCH" else ())
            result = handler(self, *found, **route, **given)
            if isinstance(result, HttpResponseBase) or isinstance(gives, str):
                return cast(HttpResponseBase, result)
            if many:
                return self.paged(result, gives)
            return Response(gives(result, context={"request": request}).data, status)

        answer = (
            {(status, gives): OpenApiTypes.BINARY} if isinstance(gives, str) else {status: gives(many=many)}
        )
        vars(view).update(takes=takes, responses=answer)  # for the schema
        return view

    return decorate


def route(method: str, gives: Any, takes: Any = None, **options: Any) -> Callable[[Handler], Handler]:
    """An `endpoint` at its handler's name, under one object unless `detail` is false."""
    answer = {name: options.pop(name) for name in ("status", "many") if name in options}

    def decorate(handler: Handler) -> Handler:
        usual: dict[str, Any] = {
            "detail": True,
            "url_path": handler.__name__.replace("_", "-"),
            "filter_backends": [],
        }
        add: Any = action(methods=[cast(Any, method)], **usual | options)
        return cast(Handler, add(endpoint(gives, takes, **answer)(handler)))

    return decorate


def changed(record: Any, values: dict[str, Any]) -> Any:
    for name, value in values.items():
        setattr(record, name, value)
    return record


class Records(Readable):
    # What staff add and edit in place. A docstring here would be published with every route.
    serializer_class: type[Serializer[Any]]

    def save(self, record: Any) -> Any:
        raise NotImplementedError

    def create(self, request: Request) -> Response:
        record = self.get_queryset().model(**self.given(self.serializer_class))
        return Response(self.get_serializer(self.save(record)).data, 201)

    def partial_update(self, request: Request, pk: int) -> Response:
        record = self.get_object()
        changed(record, self.given(self.serializer_class, record))
        return Response(self.get_serializer(self.save(record)).data)
