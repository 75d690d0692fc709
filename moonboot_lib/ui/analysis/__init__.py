"""What the analysis pages share: the settings, the answer and the downloads."""
