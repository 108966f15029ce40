"""The former home of these names."""

from vcsample_ui.text import in_app_words

__all__ = ["in_app_words"]
