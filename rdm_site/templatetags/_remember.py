"""`{% remember KEY... %}…{% endremember %}` renders its content once for the view's `moment`.

The keys must name all that the content depends on, besides the records and the reader's roles.
"""

from dataclasses import dataclass
from typing import Any

from django import template
from django.template.base import FilterExpression, NodeList, Parser, Token

from filings.staff.models import Role, User

register = template.Library()


@dataclass(eq=False)
class _Remember(template.Node):
    nodelist: NodeList
    keys: list[FilterExpression]

    def render(self, context: template.Context) -> str:
        roles = tuple(filter(context["user"].has_role, Role))

        def for_anyone() -> str:
            # Others will be shown this, so it is given nothing of the reader's own.
            values: dict[Any, Any] = context.flatten()
            own = {"user": User(roles=roles), "request": None, "csrf_token": None}
            anonymous = template.Context(values | own, autoescape=context.autoescape)
            anonymous.template, anonymous.render_context = context.template, context.render_context
            return self.nodelist.render(anonymous)

        keys = (each.resolve(context) for each in self.keys)
        key = self, roles, *(tuple(each.items()) if isinstance(each, dict) else each for each in keys)
        html: str = context["moment"].recall(key, for_anyone)
        return html


@register.tag
def remember(parser: Parser, token: Token) -> template.Node:
    nodelist = parser.parse(("endremember",))
    parser.delete_first_token()
    return _Remember(nodelist, [parser.compile_filter(each) for each in token.split_contents()[1:]])
