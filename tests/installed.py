"""Tries an installed `rdm`: `python installed.py PATH_TO_RDM`. scripts/check-packages runs it."""

import os
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.request import ProxyHandler, build_opener

import rdm_site
from rdm_site._manual import pages

CHECKOUT = Path(__file__).resolve().parent.parent


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


def check(rdm, data_dir):
    package = Path(rdm_site.__file__).parent
    assert CHECKOUT not in package.parents
    assert files_in(package / "templates") == files_in(CHECKOUT / "templates")
    assert set(map(Path, pages.files())) == {
        Path("README.md"),
        *("docs" / x for x in files_in(CHECKOUT / "docs")),
    }
    assert all(pages.page(path).headings for _, path in pages.contents())

    environment = {"PATH": os.environ["PATH"], "HOME": data_dir, "RDM_DATA_DIR": data_dir}
    fetch = build_opener(ProxyHandler({})).open
    command = [rdm, "serve", "--port=0"]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://[\d.:]+", server.stdout.readline())[0]
            page = fetch(address, timeout=60).read().decode()
            assert "Create the first administrator" in page
            assets = re.findall(r'"(/static/[^"]+)"', page)
            assert "/static/site.css" in assets
            assert all(fetch(address + asset, timeout=60).read() for asset in assets)
        finally:
            server.terminate()
            server.communicate()  # it may have a last word to say
    assert server.returncode == 0


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        check(sys.argv[1], folder)
