from typing import Any

from allauth.account import forms as allauth
from django import forms
from django.conf import settings
from django.utils.crypto import constant_time_compare, salted_hmac

from filings.staff.models import Role, User


def setup_code() -> str:
    """Shows that the visitor can read the server's console."""
    return salted_hmac("first administrator", "", algorithm="sha256").hexdigest()[:16]


class UserForm(forms.ModelForm[User]):
    roles = forms.MultipleChoiceField(
        choices=Role.choices,
        widget=forms.CheckboxSelectMultiple,
        help_text="Analysts prepare, managers approve, auditors only read, administrators manage people.",
    )
    new_password = forms.CharField(
        label="Password",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="At least 12 characters.",
    )

    class Meta:
        model = User
        fields = ["username", "first_name", "last_name", "email", "roles"]
        help_texts = {"username": ""}


class UserAddForm(UserForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if settings.RDM_OIDC_ISSUER:
            self.fields["new_password"].required = False
            self.fields["new_password"].help_text = (
                f"Leave empty for someone who signs in with {settings.RDM_OIDC_NAME}, "
                "and give the email address that it knows them by."
            )


class UserChangeForm(UserForm):
    class Meta(UserForm.Meta):
        fields = ["first_name", "last_name", "email", "roles", "is_active"]
        labels = {"is_active": "Can sign in"}
        help_texts = {"is_active": ""}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password"].required = False
        self.fields[
            "new_password"
        ].help_text = (
            "Leave empty to keep the present one. A new one ends their sessions, tokens and calendar address."
        )
        self.fields["roles"].required = False
        if self.instance.is_superuser:
            self.initial["roles"] = Role.values

    def clean_roles(self) -> list[str]:
        # A superuser holds every role, so taking one away must end that standing.
        roles: list[str] = self.cleaned_data["roles"]
        self.instance.is_superuser &= set(roles) == set(Role.values)
        return roles


class PasswordChangeForm(allauth.ChangePasswordForm):  # type: ignore[misc]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        labels = ["Present password", "New password", "New password again"]
        for field, label in zip(self.fields.values(), labels, strict=True):
            field.label, field.help_text = label, ""
            field.widget.attrs.pop("placeholder", None)
        self.fields["password1"].help_text = "At least 12 characters."

    def clean_password1(self) -> str:
        password: str = self.cleaned_data["password1"]
        if self.user.must_change_password and self.user.check_password(password):
            raise forms.ValidationError("Someone else knows that password. Choose another.")
        return password


class FirstAdministratorForm(UserForm):
    code = forms.CharField(label="Set-up code", help_text="Printed by rdm serve when it started.")
    field_order = ["code"]

    def clean_code(self) -> str:
        if not constant_time_compare(self.cleaned_data["code"], setup_code()):
            raise forms.ValidationError("That is not the code that the server printed.")
        return ""
