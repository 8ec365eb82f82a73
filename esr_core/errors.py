"""The package's own error."""


class EsrError(ValueError):
    """Input that cannot be used. The text names the cause and is fit to show to a user."""
