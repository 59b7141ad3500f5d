import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of reference data, which is read in place and never copied into the project."""
    folder = Path(os.environ.get("DONGHAI_DATA") or Path(__file__).resolve().parents[2] / "shared" / "data")
    if not folder.is_dir():
        reason = "needs the reference data in ../shared/data or DONGHAI_DATA (see docs/validation.md)"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    return folder
