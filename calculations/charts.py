"""The geometry of a line chart, which `charts/line.html` draws. The register's charts share it."""

from filings._charts import HEIGHT, WIDTH, Series, line_chart

__all__ = ["HEIGHT", "WIDTH", "Series", "line_chart"]
