"""The one reader for CSV and Excel files. Plain Python."""
