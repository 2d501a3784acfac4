"""The page: Panel screens, Bokeh plots and the worker's entry."""
