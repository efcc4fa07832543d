"""As settings these would be ignored: Django's own formats for English, with "Nov. 1", come first."""

DATE_FORMAT = "F j, Y"
DATETIME_FORMAT = "F j, Y, g:i a"
