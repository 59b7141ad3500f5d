"""Settings of CMSY and the state-space production models."""

from donghai.core.settings.base import Settings


class CmsySettings(Settings):
    """Cmsy."""


class BsmSettings(Settings):
    """Bsm."""


class PellaSettings(Settings):
    """Pella."""
