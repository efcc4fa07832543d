"""A company's logo, checked and made ready for its letterhead."""

from base64 import b64encode
from io import BytesIO

from filings.audit.models import StoredFile
from filings.refusal import Refusal

MOST_BYTES = 2 << 20
_FORMATS = ("PNG", "JPEG")
_JPEG_SCAN, _JPEG_END = b"\xff\xda", b"\xff\xd9"
_LEAST_SIDE, _MOST_SIDE = 16, 5000
_PRINTED = (900, 225)  # 3 inches by 0.75, at 300 to the inch


def prepared(content: bytes) -> bytes:
    """A PNG of its pixels alone, so that nothing else in the file reaches a letter."""
    from PIL import Image, ImageOps, UnidentifiedImageError

    if len(content) > MOST_BYTES:
        raise Refusal(f"The logo is over {MOST_BYTES >> 20} MB. Save a smaller copy.")
    wrong_size = f"Each side of the logo must be from {_LEAST_SIDE} to {_MOST_SIDE:,} pixels."
    try:
        _require_whole(content)
        with Image.open(BytesIO(content), formats=_FORMATS) as given:
            if min(given.size) < _LEAST_SIDE or max(given.size) > _MOST_SIDE:
                raise Refusal(f"{wrong_size} This one is {given.width:,} by {given.height:,}.")
            picture = ImageOps.exif_transpose(given)
            if picture.mode == "I;16":  # converting would clip its greys to white
                picture = picture.point(lambda level: level / 256)
            picture = picture.convert("RGBA")
    except Image.DecompressionBombError as error:
        raise Refusal(wrong_size) from error
    except UnidentifiedImageError as error:
        raise Refusal("The logo is not a PNG or JPEG picture. Save it as one of those.") from error
    except (OSError, SyntaxError, ValueError) as error:
        raise Refusal("The logo's file is damaged or cut short. Save it again.") from error
    picture.thumbnail(_PRINTED)
    on_paper, file = Image.new("RGB", picture.size, "white"), BytesIO()
    on_paper.paste(picture, mask=picture)
    on_paper.save(file, "PNG")
    return file.getvalue()


def _require_whole(content: bytes) -> None:
    """WeasyPrint tells Pillow, for the whole process, to fill in a picture that is cut short."""
    from PIL import Image

    with Image.open(BytesIO(content), formats=_FORMATS) as given:
        given.verify()
        if given.format != "PNG" and content.rfind(_JPEG_END) < content.rfind(_JPEG_SCAN):
            raise OSError("The last scan does not end.")


def inline(logo: StoredFile | None) -> str:
    """As an image's address, so that a page has nothing to fetch."""
    return f"data:image/png;base64,{b64encode(logo.read()).decode()}" if logo else ""
