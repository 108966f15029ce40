import pytest


@pytest.fixture(autouse=True)
def _no_waiting(monkeypatch):
    """No slider is on the move, and the app has no components for Streamlit to search for."""
    monkeypatch.setattr("vcsample_ui.shell.work.SETTLE_SECONDS", 0)
    manager = "streamlit.components.v2.component_manager.BidiComponentManager"
    monkeypatch.setattr(f"{manager}.discover_and_register_components", lambda *_, **__: None)
