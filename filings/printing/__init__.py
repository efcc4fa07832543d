"""PDFs: rendered by WeasyPrint, then marked or joined without being rendered again."""
