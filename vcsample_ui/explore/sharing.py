"""Taking the view away: as a file, as a report, or as code."""

from dataclasses import replace
from functools import partial

import streamlit as st

from vcsample_core.results.export import EXCEL_ROWS, FORMATS
from vcsample_core.results.promise import counted, pattern_noun
from vcsample_ui.explore.reproduce import URL_VARIABLE, python_script, shell_command
from vcsample_ui.explore.state import Shown
from vcsample_ui.shell.origin import PASTED


def download_menu(shown: Shown) -> None:
    """Each file is made when its button is clicked."""
    result = shown.result
    noun, filtered = pattern_noun(result.goal), bool(shown.filters.conditions)
    stem = f"{noun}s-filtered" if filtered else f"{noun}s"
    files = {
        suffix: (kind.title, kind.media_type, partial(kind.write, result, None))
        for suffix, kind in FORMATS.items()
    }
    files[".html"] = "HTML report", "text/html", partial(report, shown)
    with st.popover("Download", icon=":material/download:", disabled=not len(result)):
        st.caption(f"{counted(len(result), noun)}{', as filtered' if filtered else ''}.")
        for suffix, (title, media_type, write) in files.items():
            too_long = suffix == ".xlsx" and len(result) >= EXCEL_ROWS
            st.download_button(
                f"{title} (too many rows)" if too_long else title,
                write,
                stem + suffix,
                media_type,
                on_click="ignore",
                disabled=too_long,
                width="stretch",
            )


def report(shown: Shown) -> bytes:
    from vcsample_ui.report.html import html_report

    run, narrowing = shown.run, shown.result.narrowing
    # The profile of streamed data is a sample's, but its dimension is known for all of it.
    profile = replace(run.data.profile, dimension=run.data.dimension)
    comparison = run.comparison and (
        run.comparison.take(shown.rows) if narrowing else run.comparison
    )
    return html_report(shown.result, run.data.dataset, profile, comparison, snippets(shown))


def snippets(shown: Shown) -> dict[str, str]:
    """By title."""
    run, filters = shown.run, shown.filters
    # The same seed draws another sample from streamed data. An upload is loaded however large.
    upload = run.settings.origin.kind == "upload"
    stream = True if run.data.streamed else False if upload else None
    command = shell_command(run.settings, filters, stream)
    shell = {"In a shell (bash or zsh)": command} if command else {}
    return shell | {"In Python": python_script(run.settings, filters, stream)}


def reproduce_section(shown: Shown) -> None:
    origin = shown.run.settings.origin
    where = "" if origin.kind == "example" else " Run it in the data's folder."
    if origin.kind == "database":
        where = f" First set `{URL_VARIABLE}` to the connection's URL."
    elif (origin.kind, origin.name) == ("upload", PASTED):
        where = f" First save what you pasted, in a file named `{PASTED}`."
    st.caption(f"Each gives this view again: the same sample, filters and order.{where}")
    for title, code in snippets(shown).items():
        st.markdown(f"**{title}**")
        st.code(code, "python" if title.startswith("In Python") else "bash", wrap_lines=True)
