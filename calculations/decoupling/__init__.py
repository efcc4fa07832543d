"""The RDM from year to year: cases built from the books, triggers, and their pages."""
