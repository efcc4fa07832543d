from django.apps import AppConfig


class PublicationConfig(AppConfig):
    name = "filings.publication"

    def ready(self) -> None:
        from filings.audit.seals import ALWAYS_SEALED
        from filings.publication.duties import duties
        from filings.publication.models import CountyNotice, Proof, Waiver
        from filings.workflow.registry import DUTIES

        DUTIES.append(duties)
        ALWAYS_SEALED.extend([CountyNotice.objects.all, Proof.objects.all, Waiver.objects.all])
