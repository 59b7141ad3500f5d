"""Port samples and survey hauls."""

from donghai.core.settings.base import Settings


class SampleSettings(Settings):
    """One programme of port samples or survey hauls."""
