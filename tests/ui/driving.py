"""Drive the pages through Streamlit's AppTest."""

import base64
import json
from pathlib import Path

import numpy as np
from streamlit.testing.v1 import AppTest

from vcsample_ui.shell.origin import Origin
from vcsample_ui.shell.page import PAGES

ROOT = Path(__file__).parents[2]


def visit(page="Data", **query):
    """Arrive at a page by a link."""
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.switch_page(PAGES[page][0])
    for name, value in query.items():
        app.query_params[name.replace("_", "-")] = value if isinstance(value, list) else str(value)
    return rerun(app)


def rerun(app):
    app.run()
    assert not app.exception, app.exception[0].message
    return app


def go(app, page):
    return rerun(app.switch_page(PAGES[page][0]))


def session(app):
    return app.session_state["session"]


def upload(app, name, content):
    session(app).request(Origin("upload", name), content)
    return rerun(app)


def click(app, label):
    """Press the one button whose label begins with `label`."""
    exact = [button for button in app.button if button.label == label]
    (button,) = exact or [button for button in app.button if button.label.startswith(label)]
    button.click()
    return rerun(app)


def control(widgets, label):
    (widget,) = (widget for widget in widgets if widget.label == label)
    return widget


def set_to(app, kind, label, value):
    control(getattr(app, kind), label).set_value(value)
    return rerun(app)


def metric(app, label):
    return control(app.metric, label).value


def required(app):
    return int(metric(app, "Required sample, in baskets").replace(",", ""))


def words(app):
    """All the text on the page, without Markdown's escapes."""
    kinds = ("header", "subheader", "markdown", "caption", "info", "warning", "error", "success")
    text = "\n".join(element.value for kind in kinds for element in getattr(app, kind))
    return text.replace("\\", "").replace("\u2060", "")


def figures(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def values(array):
    """A figure's array, which Plotly may have packed."""
    if not isinstance(array, dict):
        return np.array(array)
    return np.frombuffer(base64.b64decode(array["bdata"]), array["dtype"])
