"""For workers, in a module that is quick to import."""

from tests.support.tasks import die_once


def die_once_after(marker, function, item):
    """The first worker to finish its task dies before it can say so."""
    return die_once(marker, lambda result: result, function(item))
