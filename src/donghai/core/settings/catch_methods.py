"""Settings of the other methods that work from catch."""

from donghai.core.settings.base import Settings


class CatchMsySettings(Settings):
    """CatchMsy."""


class DcacSettings(Settings):
    """Dcac."""


class DbsraSettings(Settings):
    """Dbsra."""


class SssSettings(Settings):
    """Sss."""
