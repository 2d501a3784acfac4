"""The page's bridges to the browser: JavaScript modules, the analysis worker and updates."""
