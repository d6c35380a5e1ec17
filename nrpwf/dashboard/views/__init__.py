"""A script for each view. Streamlit runs the one that is chosen."""
