"""The app's shell: navigation, links and each visitor's state."""
