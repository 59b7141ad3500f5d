"""Settings of the operating model that writes the demo's raw files."""

from donghai.core.settings.base import Settings


class SimulationSettings(Settings):
    """Simulation."""
