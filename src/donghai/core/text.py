"""Sentences for users."""


def say(template: str, /, **values: object) -> str:
    """Fill in an English sentence, and mark its template for the translation catalogues.

    The template must be a literal with named fields. Results hold plain English; a translator finds the template again
    by matching the finished sentence, so a field may hold another `say` sentence but sentences are never glued by hand.
    """
    return template.format(**values)
