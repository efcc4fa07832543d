"""Sets up an RDM from an analyst's workbook, in short steps. Nothing is created until the last."""
