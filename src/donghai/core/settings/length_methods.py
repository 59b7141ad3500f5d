"""Settings of the methods that work from lengths."""

from donghai.core.settings.base import Settings
from donghai.core.settings.files import TableFile


class LbsprSettings(Settings):
    """Lbspr."""


class LbbSettings(Settings):
    """Lbb."""


class LimeSettings(Settings):
    """Lime."""


class LbraSettings(Settings):
    """Lbra."""


class LengthFile(TableFile):
    """A table of lengths."""
