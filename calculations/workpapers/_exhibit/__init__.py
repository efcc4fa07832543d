"""The short exhibit that leads from a calculation's inputs to its rate. One model feeds workbook and PDF."""
