"""A Word document's XML as the paragraphs and tables that Word shows."""
