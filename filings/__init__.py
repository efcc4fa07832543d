"""Documents: the tariff register, filings, their printing and the audit log."""
