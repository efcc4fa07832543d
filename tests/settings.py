from rdm_site.settings.standalone import *  # noqa: F403
