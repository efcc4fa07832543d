"""PDFium is not thread-safe, even across documents: every use of pypdfium2 holds this lock."""

import threading

LOCK = threading.RLock()
