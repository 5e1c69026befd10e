"""The `femthaw` command."""
