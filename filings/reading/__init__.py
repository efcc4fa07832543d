"""Commission PDFs, text and Word files, read into headers, notes and bodies. Plain Python."""
