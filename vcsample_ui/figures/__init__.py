"""Plotly figures. None imports Streamlit, so the HTML report can use them too."""
