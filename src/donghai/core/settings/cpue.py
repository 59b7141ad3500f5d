"""CPUE standardisation."""

from donghai.core.settings.base import Settings


class CpueSettings(Settings):
    """How to turn trips or hauls into an index."""
