"""The core's notes and errors, with each setting called by the label of its control."""

from vcsample_core.data.messages import Setting, worded

CONTROL_LABELS = {
    "basket_columns": "Basket columns",
    "max_length": "Length limit",
    "max_patterns": "Limit on patterns",
}
"""Any other control is labelled with its setting's own name."""


def as_control(setting: Setting) -> str:
    """
    >>> as_control(Setting("item_column")), as_control(Setting("layout", "long"))
    ('“Item column”', '“Layout” = long')
    """
    label = CONTROL_LABELS.get(setting.name, setting.name.replace("_", " ").capitalize())
    value = setting.value
    if isinstance(value, bool):
        value = "yes" if value else "no"
    elif isinstance(value, tuple):
        value = " and ".join(value)
    return f"“{label}”" if value is None else f"“{label}” = {value}"


def in_app_words(message: str | Exception) -> str:
    """Plain text, which still has to be escaped for the place that shows it."""
    return worded(message, as_control)
