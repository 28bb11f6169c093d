import signal

import pytest

from ie_nerve.planner import policy
from ie_nerve.planner.digits import DigitsAim

# A shell starts background jobs with Ctrl-C ignored, and the tests' processes would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
# The same goes for a hang-up under nohup.
signal.signal(signal.SIGHUP, signal.SIG_DFL)


@pytest.fixture
def eager_bounds(monkeypatch):
    """Bounds come first even on formulas whose exact answer is quick."""
    monkeypatch.setattr(DigitsAim, "first_effort", 0)
    monkeypatch.setattr(policy, "DIGITS_EFFORT", 0)
    monkeypatch.setattr(policy, "DIGITS_SHARE", 30)
    monkeypatch.setattr(policy, "QUICK_SECONDS", 0)
