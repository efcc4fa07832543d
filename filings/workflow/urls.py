from django.urls import include, path

from filings.workflow.views import _undoing, after, arrangements, editing, listing, reading, steps

_of_a_filing = [
    path("", reading.filing, name="filing"),
    path("pages/", reading.pages, name="filing_pages"),
    path("files/<int:index>/", reading.file, name="filing_file"),
    path("package/", reading.download_package, name="filing_package"),
    path("evidence/", reading.download_evidence, name="filing_evidence"),
    path("edit/", editing.edit, name="edit_filing"),
    path("statements/<int:document>/edit/", editing.edit_statement, name="edit_statement"),
    path("letter/", editing._edit_letter, name="edit_letter"),
    path("effects/", editing.state_effects, name="filing_effects"),
    path("warnings/<slug:warning>/", editing.give_reason, name="give_reason"),
    path("move/", editing.move, name="move_filing"),
    path("abandon/", editing.abandon, name="abandon_filing"),
    path("send/", steps.send, name="send_filing"),
    path("slip/", steps.slip, name="slip_filing"),
    path("decide/", steps.decide, name="decide_filing"),
    path("release/", steps.release, name="release_filing"),
    path("record/", steps.record_filed, name="record_filing"),
    path("record/correct/", _undoing.correct_submission, name="correct_submission"),
    path("record/earlier/", _undoing.record_uploaded, name="record_uploaded"),
    path("withdraw-approval/", _undoing.withdraw_approval, name="withdraw_approval"),
    path("comments/", steps.comment, name="add_comment"),
    path("comments/<int:comment>/resolve/", steps.resolve, name="resolve_comment"),
    path("outcomes/<slug:kind>/", after.dispose, name="record_outcome"),
    path("outcomes/<int:outcome>/remove/", after.remove_outcome, name="remove_outcome"),
    path("refile/", after.refile, name="refile"),
    path("stamped/", after.compare, name="compare_stamped"),
    path("stamped/<int:copy>/", after.stamped_copy, name="stamped_copy"),
]

urlpatterns = [
    path("filings/", listing.filings, name="filings"),
    path("filings/<int:pk>/", include(_of_a_filing)),
    path("closed-days/", arrangements.closed_days, name="closed_days"),
    path("closed-days/new/", arrangements.add_closed_day, name="add_closed_day"),
    path("closed-days/<int:pk>/remove/", arrangements.remove_closed_day, name="remove_closed_day"),
    path("approvals/", arrangements.approvals, name="approvals"),
    path("approvals/steps/<slug:slug>/", arrangements.edit_steps, name="edit_steps"),
    path("approvals/stand-ins/new/", arrangements.add_stand_in, name="add_stand_in"),
    path("approvals/stand-ins/<int:pk>/revoke/", arrangements.revoke_stand_in, name="revoke_stand_in"),
]
