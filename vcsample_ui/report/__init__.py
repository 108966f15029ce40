"""The HTML report. It needs Plotly, and not Streamlit."""
