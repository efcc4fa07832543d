"""Invented pages, as text and as PDFs."""

import zipfile
from io import BytesIO

HEADER = """PSC NO: 7 ELECTRICITY LEAF: 41.10
LAKESHORE POWER CORPORATION REVISION: 3
INITIAL EFFECTIVE DATE: MARCH 1, 2019 SUPERSEDING REVISION: 2
"""
STATEMENT = """PSC NO. 7 ELECTRICITY STATEMENT TYPE: VDER-CR
LAKESHORE POWER CORPORATION STATEMENT NO. 12
INITIAL EFFECTIVE DATE: MARCH 1, 2019
"""
STAMP = "Received: 01/15/2019 Status: CANCELLED\nEffective Date: 03/01/2019\n"
BODY = "1. DEFINITIONS\nThe customer\u2019s charge is set out on Leaf No. 9, Revision 4."
ISSUER = "Issued by Vice President, Rates, Lakeshore, NY\n"
LEAF = f"{STAMP}{HEADER}{BODY}\n{ISSUER}"


def lines(text):
    """Each line at its place: (x, y, text)."""
    return [(72, 740 - 14 * row, line) for row, line in enumerate(text.splitlines())]


def pdf(*pages, trailer=b"", rules=(), turns=0):
    """A PDF with a page for each list of (x, y, text), drawn in that order. A rule is (x, y, x, y)."""
    turned = ("", "0 1 -1 0 792 0 cm ", "-1 0 0 -1 612 792 cm ", "0 -1 1 0 0 612 cm ")[turns]
    size = "792 612" if turns % 2 else "612 792"
    kids = " ".join(f"{4 + 2 * place} 0 R" for place in range(len(pages)))
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Count {len(pages)}/Kids[{kids}]>>",
        "<</Type/Font/Subtype/Type1/BaseFont/Times-Roman/Encoding/WinAnsiEncoding>>",
    ]
    for page in pages:
        drawn = "".join(f"BT/F 10 Tf {x} {y} Td<{text.encode('cp1252').hex()}>Tj ET\n" for x, y, text in page)
        drawn = turned + drawn + "".join("{} {} m {} {} l S\n".format(*rule) for rule in rules)
        page_keys = f"/Type/Page/Parent 2 0 R/MediaBox[0 0 {size}]/Resources<</Font<</F 3 0 R>>>>"
        objects.append(f"<<{page_keys}/Contents {len(objects) + 2} 0 R>>")
        objects.append(f"<</Length {len(drawn)}>>stream\n{drawn}\nendstream")
    data, table = "%PDF-1.4\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += f"{len(data):010} 00000 n \n"
        data += f"{number} 0 obj\n{content}\nendobj\n"
    end = f"/Root 1 0 R/Size {len(objects) + 1}>>\nstartxref\n{len(data)}\n%%EOF"
    return f"{data}{table}trailer<<".encode() + trailer + end.encode()


def zipped(files):
    packed = BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()
