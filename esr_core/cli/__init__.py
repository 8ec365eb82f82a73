"""The `esr` command."""
