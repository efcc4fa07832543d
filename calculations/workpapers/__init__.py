"""Excel workpapers whose formulas run from the inputs to the rate."""
