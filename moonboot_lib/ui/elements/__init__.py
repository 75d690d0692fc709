"""The pieces that pages are built from: widgets, figures, help texts and plain text."""
