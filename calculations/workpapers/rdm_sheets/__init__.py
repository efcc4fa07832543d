"""The sheets of an RDM workpaper. Formulas find classes and groups by number, never by name."""
