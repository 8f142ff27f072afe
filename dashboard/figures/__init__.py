"""Pure functions from a scenario and its results to Plotly figures."""
