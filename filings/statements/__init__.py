"""Statements of any type: typed in, recorded as already filed, and the rates that they put in effect."""
