"""The part of the manual that each page's Help link leads to."""

from django import template
from django.urls import reverse

register = template.Library()

# By page and section of docs/, the names of the routes that it explains.
_ROUTES = {
    "api.md": "api_reference",
    "api.md#tokens": "tokens revoke_token",
    "audit.md#the-log": "audit_log export_audit_log audit_event",
    "audit.md#the-package": "filing_package filing_evidence",
    "commission-files.md#drafts-and-their-pages": "draft_beside_page",
    "commission-files.md#what-is-read": "correct_copy leave_out_copy copy_original read_again",
    "filed-rates.md#an-error-in-a-filed-rdm-rate": "correct_rdm let_rdm_flow",
    "filed-rates.md#rates-in-effect": "rates",
    "filed-rates.md#regrouping": "add_class_dates edit_class_dates",
    "filed-rates.md#statements-already-filed": "past_statements enter_past past_statement decide_past "
    "withdraw_past record_statement record_run record_as_filed",
    "filed-rates.md#the-journal": "deferral export_journal journal_export journal_entry",
    "filed-rates.md#when-the-statement-on-file-differs": "conform",
    "files.md#a-whole-workbook": "upload_workbook",
    "files.md#an-input-folder": "import_case case_folder",
    "files.md#notes-warnings-and-refusals": "upload upload_file confirm_upload discard_upload "
    "withdraw_upload source_row",
    "files.md#tables": "uploads table_template forget_alias",
    "files.md#typing-and-pasting": "input_grid",
    "files.md#what-is-accepted": "choose_file",
    "gas.md": "charges",
    "gas.md#a-wrong-factor-of-adjustment": "factor_refund let_refund_flow",
    "gas.md#any-other-statement": "type_statement change_typed statement_spans",
    "gas.md#each-month": "supply worksheet calculate_charge purchases_template purchases_file",
    "gas.md#each-year": "add_recovery recovery edit_recovery add_period edit_period remove_period "
    "calculate_period",
    "gas.md#prorating-a-bill": "proration",
    "gas.md#replacing-a-statement": "actual_costs calculate_replacement",
    "gas.md#setting-up-the-gsc": "add_supply edit_supply add_supply_terms edit_supply_terms",
    "gas.md#the-por-discount-rate": "approve_run withdraw_run_approval",
    "gas.md#when-a-filed-rate-turns-out-wrong": "correct_recovery let_recovery_flow",
    "operations.md#health-and-logs": "jobs job cancel_job",
    "operations.md#people-and-sign-in": "people add_person edit_person reset_totp unlink_provider "
    "account_login account_logout account_inactive account_change_password account_reauthenticate mfa_index "
    "mfa_authenticate mfa_reauthenticate mfa_activate_totp mfa_deactivate_totp mfa_view_recovery_codes "
    "mfa_generate_recovery_codes mfa_download_recovery_codes socialaccount_login_cancelled "
    "openid_connect_login openid_connect_callback",
    "rate-case.md": "rate_cases rate_case send_rate_case approve_rate_case release_rate_case",
    "rate-case.md#checks": "rate_case_checks rate_case_reason",
    "rate-case.md#filings-or-date-columns": "start_rate_case edit_rate_case",
    "rate-case.md#the-workbook": "rate_case_workbook rate_case_upload rate_case_changes",
    "rdm-method.md#checking-a-figure": "run explanation workpaper",
    "rdm.md": "mechanisms mechanism",
    "rdm.md#a-modified-gas-mechanism": "edit_modification_test reinstate",
    "rdm.md#adjustments": "adjustments add_adjustment add_proration edit_adjustment add_migration "
    "edit_migration migration add_sales edit_sales",
    "package.md#editing-the-wording": "edit_letter",
    "rdm.md#each-month": "rate_year",
    "rdm.md#each-year": "reconcile what_if compare_runs run_again draft_statement",
    "rdm.md#from-year-to-year": "add_rate_year edit_rate_year enter_opening proposal withdraw_proposal",
    "rdm.md#interim-adjustments": "interim decide_trigger",
    "rdm.md#setting-up": "set_up set_up_step first_run add_mechanism edit_mechanism add_terms correct_terms "
    "terms",
    "register.md": "tariffs add_company edit_company add_schedule edit_schedule",
    "register.md#bring-history-in": "imports start_import import confirm_import",
    "register.md#change-a-leaf": "drafts insert_leaf revise_leaf revise_from edit_draft preview_draft "
    "discard_draft take_out_draft",
    "register.md#find-things": "tariff_search tariff_cases tariff_case schedule schedule_statements "
    "schedule_changes book document document_pictures document_text document_pdf approved_pdf "
    "choose_redline redline redline_pdf",
    "register.md#rates": "rates_in_force document_rates rate_history",
    "register.md#supplements-and-notes": "supplements add_note remove_note draft_supplement "
    "record_supplement unrecord_supplement",
    "register.md#what-is-in-force": "timeline schedule_doubts settle_conflict",
    "review.md#a-mechanism-or-rate-year-set-up-by-mistake": "remove_rate_year remove_mechanism",
    "review.md#after-filing": "record_filing correct_submission record_uploaded record_outcome "
    "remove_outcome refile compare_stamped stamped_copy",
    "review.md#changes-without-a-filing": "rate_change",
    "review.md#checks": "give_reason filing_effects",
    "review.md#if-the-date-slips": "move_filing slip_filing",
    "review.md#newspaper-notice": "publication edit_notices record_waiver download_proof record_proof "
    "remove_settlement download_notice",
    "review.md#review": "filings filing filing_pages filing_file edit_filing edit_statement abandon_filing "
    "send_filing decide_filing release_filing withdraw_approval add_comment resolve_comment approvals "
    "edit_steps add_stand_in revoke_stand_in",
    "review.md#several-statements-on-one-date": "due_together draft_together",
    "review.md#two-people-see-every-figure": "run_inputs",
    "review.md#what-needs-you": "home home_charges notifications read_notifications calendar subscription "
    "revoke_subscription closed_days add_closed_day remove_closed_day",
    "surcharges.md#from-statement-to-statement": "surcharge calculate_surcharge surcharge_dates",
    "surcharges.md#parts": "add_approved_sum edit_approved_sum allocators add_allocator edit_allocator "
    "add_interest_rate edit_interest_rate",
    "surcharges.md#set-one-up": "choose_surcharge add_surcharge edit_surcharge remove_surcharge "
    "add_surcharge_terms surcharge_terms edit_surcharge_terms remove_surcharge_terms",
    "surcharges.md#several-charges-on-one-statement": "add_component",
    "tie-outs.md#in-the-application": "tie_outs independent_figures",
    "tie-outs.md#thresholds": "thresholds",
}
PLACES = {route: place for place, routes in _ROUTES.items() for route in routes.split()}
# One route serves the runs of every method.
METHOD_PLACES = {
    "rdm": "rdm-method.md",
    "gsc": "gas-method.md#the-monthly-gas-supply-charge-gsc",
    "gsc_refund": "gas-method.md#the-refund-of-a-wrong-factor",
    "recovery": "gas-method.md#cost-against-recovery",
    "surcharge": "surcharge-method.md",
}


@register.simple_tag
def manual_url(place: str, anchor: str = "") -> str:
    name, _, section = place.partition("#")
    return reverse("manual_file", args=[f"docs/{name}"], fragment=anchor or section or None)


@register.simple_tag(takes_context=True)
def help_url(context: template.RequestContext) -> str:
    match = context.request.resolver_match
    route = (match and match.url_name) or ""
    place = PLACES.get(route)
    if route in ("run", "explanation") and (run := context.get("run")):
        place = METHOD_PLACES.get(run.method_key, place)
    return manual_url(place) if place else reverse("manual")
