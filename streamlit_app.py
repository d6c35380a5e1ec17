"""streamlit run streamlit_app.py: the dashboard, with the settings in .streamlit/ beside this file."""

from nrpwf.dashboard.app import main

main()
