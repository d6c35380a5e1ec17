"""Results become sheets, pages and JSON."""
