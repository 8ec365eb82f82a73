"""The package's own error."""


class EsrError(ValueError):
    """Input that cannot be used. The text names the cause and is fit to show to a user.

    Examples
    --------
    >>> from esr_core import EsrError, soft_threshold
    >>> try:
    ...     soft_threshold([1, 2], threshold=-1)
    ... except EsrError as error:
    ...     print(error)
    threshold must be at least 0, not -1.
    """
