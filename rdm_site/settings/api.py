"""Django REST framework and its OpenAPI schema."""

REST_FRAMEWORK = {
    # A session serves the reference page's "Try it out". The first of these makes a refusal a 401.
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "rdm_site.api.authentication.BearerToken",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["rdm_site.api.encoding.ExactParser"],
    "DEFAULT_RENDERER_CLASSES": ["rdm_site.api.encoding.ExactRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "rdm_site.api.encoding.AlwaysJson",
    "DEFAULT_PAGINATION_CLASS": "rdm_site.api.encoding.Pages",
    "DEFAULT_FILTER_BACKENDS": ["rdm_site.api.filters.Backend"],
    "DEFAULT_SCHEMA_CLASS": "rdm_site.api.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "rdm_site.api.errors.answer",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "RDM Filings API",
    "VERSION": "1",
    "DESCRIPTION": (
        "Send `Authorization: Bearer` and a token. A request has the roles of the token's owner. "
        "Dollars, rates and quantities are decimal strings, and a credit is negative."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "AUTHENTICATION_WHITELIST": ["rdm_site.api.authentication.BearerToken"],
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "GET_LIB_DOC_EXCLUDES": "rdm_site.api.schema.unpublished_classes",
    "POSTPROCESSING_HOOKS": ["rdm_site.api.schema.say_what_is_required"],
}
